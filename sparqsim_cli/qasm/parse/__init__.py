"""From text to syntax: our own fast reader, and the `openqasm3` package for what it leaves."""
