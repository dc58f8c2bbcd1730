"""`run` and `load`. They stand above every reader and the cluster, and choose among them."""

from sparqsim_cli.entry.loading import load
from sparqsim_cli.entry.running import run

__all__ = ["load", "run"]
