"""qsim's widest compiled module. Importing it through `qsimcirq` would add all of Cirq to its peak memory."""

import importlib.util
from importlib.machinery import PathFinder
from typing import Any

from sparqsim_cli.bench.measure.trial import Trial

_BUILDS = ("qsim_avx512", "qsim_avx2", "qsim_sse", "qsim_basic")  # by the number that `qsim_decide` gives


def _compiled_module(name: str) -> Any:
    package = importlib.util.find_spec("qsimcirq")
    spec = package and PathFinder.find_spec(f"qsimcirq.{name}", package.submodule_search_locations)
    if not spec or not spec.loader:
        raise ImportError(f"qsimcirq has no {name}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


qsim = _compiled_module(_BUILDS[_compiled_module("qsim_decide").detect_instructions()])


def run_options(trial: Trial, fusion: int) -> dict[str, Any]:
    """As `QSimOptions.as_dict` spells them: on the processor, silent, and with denormals flushed to zero."""
    no_gpu = {"g": False, "gmode": 0, "gsst": 512, "gdb": 16}
    return no_gpu | {"f": fusion, "t": trial.threads, "s": trial.number, "r": 1, "v": 0, "z": True}
