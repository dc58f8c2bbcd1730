"""Trials as tables: in the terminal, in Markdown and in LaTeX."""
