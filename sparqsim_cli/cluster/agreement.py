"""What the ranks agree on before they simulate, and each one's part of its machine."""

import os
import zlib
from array import array
from dataclasses import replace
from typing import NamedTuple

from sparqsim_cli.cluster.cores import Seat, core_notices
from sparqsim_cli.cluster.lockstep import Lockstep
from sparqsim_cli.engine import Settings, chosen_level, supported_levels
from sparqsim_cli.errors import Notice, OptionError, ProgramError
from sparqsim_cli.program import Program
from sparqsim_cli.program.stream import OPERATOR
from sparqsim_cli.simulate import Options
from sparqsim_cli.simulate.budget import Budget
from sparqsim_cli.simulate.run import thread_notices
from sparqsim_cli.version import __version__

SPREAD_VARIABLE = "SPARQSIM_SHARE_BRANCHES"
_UNSHARED = {"dense": "vector", "chain": "chain", "clifford": "Clifford frame", "density": "density matrix"}


class _Profile(NamedTuple):
    """What one rank tells the others."""

    level: str
    seed: int
    tuning: dict[str, int]
    request: str
    checksum: int


class Agreement(NamedTuple):
    options: Options
    settings: Settings
    budget: Budget
    notices: list[Notice]


def _tuning() -> dict[str, int]:
    text = os.environ.get(SPREAD_VARIABLE, "").strip()
    if text and not (text.isdecimal() and len(text) < 16):
        raise OptionError(f"{SPREAD_VARIABLE} is `{text}`, but must be a number of branches")
    return {"share_branches": int(text)} if text else {}


def _checksum(program: Program) -> int:
    """Matrices are rounded, since two machines' sines may differ in the last digit."""
    tables = program.outline.tables
    chances = (chance for fields in OPERATOR.iter_unpack(tables.operators) for chance in fields[:2])
    checksum = zlib.crc32(program.outline.records, 2 * program.qubits + program.noisy)
    for table in (tables.literals, tables.channels, array("f", tables.matrices), array("f", chances)):
        checksum = zlib.crc32(table, checksum)
    return zlib.crc32(tables.operator_records, checksum)


def _method(program: Program, options: Options) -> str:
    """Under noise the ranks share the shots, which any method can draw."""
    asked = options.method
    if program.noisy:
        return asked
    if options.tolerance:
        raise OptionError(
            "--tolerance is for chains, and --distributed uses none without noise",
            remedy="leave out one of the two",
        )
    if held := _UNSHARED.get(asked):
        raise OptionError(
            f"--method {asked} cannot be --distributed without noise: a {held} has no branches to share",
            remedy="leave out one of the two",
        )
    return "sparse"


def _own_profile(program: Program, options: Options) -> _Profile:
    return _Profile(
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
                remedy="give every rank the same included files, inputs and noise",
            )


def agree(ranks: Lockstep, program: Program, options: Options) -> Agreement:
    profiles = [_Profile(*fields) for fields in ranks.pool(_own_profile(program, options))]
    _require_one_job(profiles)
    seats = [Seat(*fields) for fields in ranks.pool(Seat.own())]
    seat = seats[ranks.own]
    threads = min(seat.wanted_threads(seats, options.threads), seat.usable)
    notices = core_notices(ranks.pool(seat.shortfall(seats, options.threads)))
    notices += thread_notices(options.threads)
    budget = Budget.choose(options.max_memory, len(seat.neighbours(seats)))
    # Levels differ in the last digits, and ranks that hold a state whole must hold the same one.
    in_use = {profile.level for profile in profiles}
    level = next(level for level in supported_levels() if level in in_use)
    settings = Settings(threads, budget.size, level, profiles[0].tuning, ranks=ranks)
    agreed = replace(options, seed=profiles[0].seed, threads=threads, method=_method(program, options))
    return Agreement(agreed, settings, budget, notices)
