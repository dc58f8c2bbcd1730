"""What `run` and `load` return. Users import these names from `sparqsim_cli` itself."""

from sparqsim_cli.api.loading import LoadedProgram
from sparqsim_cli.api.result import Result
from sparqsim_cli.simulate.arrays import Branches, Outcomes

__all__ = ["Branches", "LoadedProgram", "Outcomes", "Result"]
