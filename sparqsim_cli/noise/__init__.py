"""From what a user says about noise to the channels that a reader puts in a program."""

from sparqsim_cli.noise.options import chosen_noise

__all__ = ["chosen_noise"]
