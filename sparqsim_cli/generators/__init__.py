"""Circuit families, written as OpenQASM 2."""

from sparqsim_cli.generators.families import bucket_brigade_qram, fourier_transform, ghz, swap_test

__all__ = ["bucket_brigade_qram", "fourier_transform", "ghz", "swap_test"]
