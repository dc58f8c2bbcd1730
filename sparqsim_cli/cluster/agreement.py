"""What the ranks agree on before they simulate, and each one's part of its machine."""

import os
import zlib
from array import array
from dataclasses import replace
from typing import NamedTuple

from sparqsim_cli import __version__
from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.engine import Settings, chosen_level, supported_levels
from sparqsim_cli.errors import OptionError, ProgramError
from sparqsim_cli.program import Program
from sparqsim_cli.simulate import Options
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.machine import allowed_cores, default_threads, usable_cores

SPREAD_VARIABLE = "SPARQSIM_SHARE_BRANCHES"


class _Profile(NamedTuple):
    """What one rank tells the others."""

    machine: str
    cores: list[int]
    level: str
    seed: int
    tuning: dict[str, int]
    request: str
    checksum: int


def _tuning() -> dict[str, int]:
    text = os.environ.get(SPREAD_VARIABLE, "").strip()
    if text and not (text.isdecimal() and len(text) < 16):
        raise OptionError(f"{SPREAD_VARIABLE} is `{text}`, but must be a number of branches")
    return {"share_branches": int(text)} if text else {}


def _checksum(program: Program) -> int:
    """Matrices are rounded, since two machines' sines may differ in the last digit."""
    block = program.outline
    checksum = zlib.crc32(block.records, program.qubits)
    return zlib.crc32(array("f", block.tables.matrices), zlib.crc32(block.tables.literals, checksum))


def _own_profile(program: Program, options: Options) -> _Profile:
    return _Profile(
        machine=os.uname().nodename,
        cores=sorted(allowed_cores()),
        level=chosen_level(),
        seed=options.seed_or_drawn(),
        tuning=_tuning(),
        request=f"{__version__} {replace(options, threads=None, max_memory=None)}",
        checksum=_checksum(program),
    )


def _require_one_job(profiles: list[_Profile]) -> None:
    for rank, profile in enumerate(profiles):
        if profile.request != profiles[0].request:
            raise OptionError(f"ranks 0 and {rank} have different options, or versions of sparqsim")
        if profile.checksum != profiles[0].checksum:
            raise ProgramError(
                f"ranks 0 and {rank} have read different programs",
                remedy="give every rank the same included files and inputs",
            )


def agree(ranks: Lockstep, program: Program, options: Options) -> tuple[Options, Settings, Budget]:
    own = _own_profile(program, options)
    profiles = [_Profile(*fields) for fields in ranks.pool(own)]
    _require_one_job(profiles)
    neighbours = [profile for profile in profiles if profile.machine == own.machine]
    rivals = sum(not set(own.cores).isdisjoint(profile.cores) for profile in neighbours)
    threads = options.threads or default_threads(rivals)
    budget = Budget.choose(options.max_memory, len(neighbours))
    # Levels differ in the last digits, and ranks that hold a state whole must hold the same one.
    in_use = {profile.level for profile in profiles}
    level = next(level for level in supported_levels() if level in in_use)
    settings = Settings(min(threads, usable_cores()), budget.size, level, profiles[0].tuning, ranks=ranks)
    return replace(options, seed=profiles[0].seed, threads=threads, method="sparse"), settings, budget
