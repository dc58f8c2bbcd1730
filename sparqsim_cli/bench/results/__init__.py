"""Trials on disk, and the record of what made them."""
