"""What this build can do on this processor, and how an engine is set up."""

import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.planning import USUAL_REWRITES, Rewrites
from sparqsim_cli.engine.ranks import Ranks
from sparqsim_cli.errors import OptionError

LEVEL_VARIABLE = "SPARQSIM_LEVEL"
_LEVELS = {"baseline": lib.SQ_LEVEL_BASELINE, "avx2": lib.SQ_LEVEL_AVX2, "avx512": lib.SQ_LEVEL_AVX512}
_HOLDINGS = {
    "factors": lib.SQ_HOLD_FACTORS,
    "branches": lib.SQ_HOLD_BRANCHES,
    "vector": lib.SQ_HOLD_VECTOR,
    "chains": lib.SQ_HOLD_CHAINS,
    "frame": lib.SQ_HOLD_FRAME,
    "density": lib.SQ_HOLD_DENSITY,
}


def has_openmp() -> bool:
    return bool(lib.sq_has_openmp())


def supported_levels() -> list[str]:
    """The instruction levels that this processor can run, narrowest first."""
    return [name for name, level in _LEVELS.items() if lib.sq_level_supported(level)]


def chosen_level() -> str:
    levels = supported_levels()
    wanted = os.environ.get(LEVEL_VARIABLE, "").strip().lower() or levels[-1]
    if wanted not in levels:
        raise OptionError(
            f"{LEVEL_VARIABLE} is `{wanted}`, but this processor runs only: {', '.join(levels)}"
        )
    return wanted


class Settings(NamedTuple):
    threads: int
    memory_budget: int
    level: str
    tuning: Mapping[str, int] = {}
    """Changes to the fields of `sq_tuning`."""
    holding: str = "branches"
    """How the state is held: one of `sq_holding`."""
    precision: str = "double"
    ranks: Ranks | None = None
    """For a distributed run."""
    rewrites: Rewrites = USUAL_REWRITES
    tolerance: float = 0
    """The weight that chains may drop."""

    def native(self) -> Any:
        options = ffi.new("sq_options *")
        options.threads = self.threads
        options.holding = _HOLDINGS[self.holding]
        options.single_precision = self.precision == "single"
        options.tolerance = self.tolerance
        options.level = _LEVELS[self.level]
        options.memory_budget = self.memory_budget
        options.tuning = lib.sq_default_tuning()
        if self.ranks:
            options.ranks = self.ranks.native()
        for name, value in self.tuning.items():
            setattr(options.tuning, name, value)
        return options
