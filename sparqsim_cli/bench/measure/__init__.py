"""Timing a job in a process of its own."""
