"""Benchmarks: the paper's tables and figures, comparisons on any circuits, and the regression check."""
