"""One job in the engine. `engine_c/include/sparqsim/` explains paths, and what each call may be used for."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

from sparqsim_cli.engine.blocks import copy_block, native_block
from sparqsim_cli.engine.keys import native_key, read_keys, words_for
from sparqsim_cli.engine.meter import Meter
from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.planning import GoalKind
from sparqsim_cli.engine.products import Products
from sparqsim_cli.engine.report import Report, read_report
from sparqsim_cli.engine.settings import Settings
from sparqsim_cli.engine.status import Callbacks, check
from sparqsim_cli.program import Block

EXACT_SHOTS = 2**63
"""As `SQ_EXACT_SHOTS`."""


class TooManyOutcomesError(Exception):
    """A distribution has more than its caller allowed."""


class Stop(NamedTuple):
    tag: int
    shots: int
    shared: bool
    random: bool


class Cone(NamedTuple):
    """As `sq_cone`."""

    block: Block
    qubits: int
    products: Products
    numbers: list[int]
    cost: float


def _read_tally(tally: Any) -> dict[int, int]:
    if tally.words == 1 and tally.count:
        words = ffi.unpack(tally.rows, 2 * tally.count)
        return dict(zip(words[1::2], words[::2], strict=True))
    rows = read_keys(tally.rows, tally.count, tally.words + 1)
    return {row >> 64: row & (1 << 64) - 1 for row in rows}


class Simulation:
    """Use it in a `with` block, which frees its memory. The GIL is released while the engine works."""

    def __init__(
        self,
        settings: Settings,
        qubits: int,
        shots: int,
        seed: int,
        shown: Sequence[int] | None = None,
        *,
        goal: GoalKind = GoalKind.STATE,
        fair_first_path: bool = False,
        lists_shots: bool = False,
        asks_every_block: bool = False,
        meter: Meter | None = None,
        on_progress: Callable[[Report], None] | None = None,
    ) -> None:
        self._qubits = qubits
        self._on_progress = on_progress
        self._callbacks = ffi.new_handle(Callbacks(self._poll, meter))
        options = settings.native()
        options.poll, options.context = lib.poll_python, self._callbacks
        options.load_algebra = lib.load_algebra_python
        if meter:
            options.checkpoint, options.cost_limit = lib.checkpoint_python, meter.limit
        # The spare entry keeps an empty list from becoming a null pointer.
        shown_bits = ffi.NULL if shown is None else ffi.new("uint32_t[]", [*shown, 0])
        job = ffi.new(
            "sq_job *", (qubits, shots, seed, goal, settings.rewrites, shown_bits, len(shown or ()))
        )
        job.fair_first_path, job.lists_shots = fair_first_path, lists_shots
        job.asks_every_block = asks_every_block
        self._outcome_bytes = ((qubits if shown is None else len(shown)) + 7) // 8
        created = ffi.new("sq_simulation **")
        status = lib.sq_create(options, job, created)
        self._native = ffi.gc(created[0], lib.sq_destroy)
        check(status)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        ffi.release(self._native)
        ffi.from_handle(self._callbacks).algebra.give_back()
        del self._native, self._callbacks

    def _poll(self) -> None:
        if self._on_progress:
            self._on_progress(self.report())

    def retune(self, settings: Settings) -> None:
        options = settings.native()
        check(lib.sq_retune(self._native, ffi.addressof(options, "tuning")))

    def enter(self, block: Block, reads: Sequence[int] = (), tag: int = 0, continues: bool = False) -> None:
        with native_block(block, reads, continues) as native:
            check(lib.sq_enter(self._native, native, tag))

    def advance(self) -> Stop:
        stop = ffi.new("sq_stop *")
        check(lib.sq_advance(self._native, stop))
        return Stop(stop.tag, stop.shots, bool(stop.shared), bool(stop.random))

    def load(self, keys: memoryview, amplitudes: memoryview, append: bool = False) -> None:
        """Replaces or extends the state, from arrays of 64-bit words and of complex doubles."""
        count, words, parts = self._native_branches(keys, amplitudes)
        check(lib.sq_load(self._native, words, parts, count, append))

    def _native_branches(self, keys: memoryview, amplitudes: memoryview) -> tuple[int, Any, Any]:
        words, parts = ffi.from_buffer("uint64_t[]", keys), ffi.from_buffer("double[]", amplitudes)
        if 2 * len(words) != len(parts) * words_for(self._qubits):
            raise ValueError("there must be one key for each amplitude")
        return len(parts) // 2, words, parts

    def forget_state(self) -> None:
        check(lib.sq_forget_state(self._native))

    def read_bits(self, clbits: Sequence[int]) -> list[int]:
        return [int(lib.sq_read_bit(self._native, clbit)) for clbit in clbits]

    def sample(self) -> None:
        check(lib.sq_sample(self._native))

    def backtrack(self) -> bool:
        return bool(lib.sq_backtrack(self._native))

    def finish(self) -> None:
        check(lib.sq_finish(self._native))

    def outcome_count(self) -> int:
        return int(lib.sq_get_tally(self._native).count)

    def tally(self) -> dict[int, int]:
        """The shots of each outcome."""
        return _read_tally(lib.sq_get_tally(self._native))

    def clear_tally(self) -> None:
        lib.sq_clear_tally(self._native)

    def list_shots(self, count: int) -> bytearray:
        """The outcomes of that many more shots, in random order. Each takes whole bytes, lowest bit first."""
        outcomes = bytearray(count * self._outcome_bytes)
        with ffi.from_buffer("uint8_t[]", outcomes) as native:
            check(lib.sq_list_shots(self._native, count, native))
        return outcomes

    def branch_count(self) -> int:
        """0 in a frame, or if a chain holds part of the state and the goal is not the state itself."""
        counts, count = ffi.new("uint64_t[]", self._qubits + 1), ffi.new("size_t *")
        check(lib.sq_branch_counts(self._native, counts, count))
        return int(math.prod(counts[0 : count[0]]))

    def marginals(self) -> list[float]:
        probabilities = ffi.new("double[]", self._qubits)
        check(lib.sq_marginals(self._native, probabilities))
        return list(probabilities)

    def amplitude(self, key: int) -> complex:
        parts = ffi.new("double[2]")
        check(lib.sq_amplitude(self._native, native_key(key, words_for(self._qubits)), parts))
        return complex(*parts)

    def top(self, count: int) -> list[tuple[int, complex]]:
        words, found = words_for(self._qubits), ffi.new("size_t *", count)
        keys, parts = ffi.new("uint64_t[]", count * words), ffi.new("double[]", 2 * count)
        check(lib.sq_top(self._native, found, keys, parts))
        count = found[0]
        amplitudes = (complex(parts[2 * i], parts[2 * i + 1]) for i in range(count))
        return list(zip(read_keys(keys, count, words), amplitudes, strict=True))

    def read_branches(self, keys: memoryview, amplitudes: memoryview) -> None:
        """Fills arrays such as `load` takes, of `branch_count` branches."""
        check(lib.sq_branches(self._native, *self._native_branches(keys, amplitudes)))

    def read_vector(self, amplitudes: memoryview) -> None:
        """Fills in a zeroed array of complex doubles."""
        parts = ffi.from_buffer("double[]", amplitudes)
        if len(parts) != 2 << self._qubits:
            raise ValueError("there must be one amplitude for each basis state")
        check(lib.sq_vector(self._native, parts))

    def distribution(self, qubits: Sequence[int] | None, most: int) -> dict[int, float]:
        """The probability of each value of those qubits, or without them of each outcome of the tally."""
        found = ffi.new("sq_tally *")
        listed = ffi.NULL if qubits is None else ffi.new("uint32_t[]", [*qubits, 0])
        status = lib.sq_distribution(self._native, listed, len(qubits or ()), most, found)
        if status == lib.SQ_UNSUITED:
            raise TooManyOutcomesError
        check(status)
        return {outcome: share / EXACT_SHOTS for outcome, share in _read_tally(found).items()}

    def read_density_matrix(self, qubits: Sequence[int], entries: memoryview) -> None:
        """Fills in a zeroed array of complex doubles."""
        parts = ffi.from_buffer("double[]", entries)
        if len(parts) != 2 << 2 * len(qubits):
            raise ValueError("there must be one entry for each pair of basis states")
        check(lib.sq_density_matrix(self._native, list(qubits), len(qubits), parts))

    def expectations(self, products: Products) -> list[float]:
        values = ffi.new("double[]", len(products))
        check(lib.sq_expectations(self._native, products.native, values))
        return list(values)

    def find_cones(self, block: Block, products: Products) -> tuple[int, float]:
        """How many there are, and their cost."""
        count, cost = ffi.new("size_t *"), ffi.new("double *")
        with native_block(block) as native:
            check(lib.sq_find_cones(self._native, native, products.native, count, cost))
        return count[0], cost[0]

    def cone(self, number: int) -> Cone:
        cone = ffi.new("sq_cone *")
        check(lib.sq_get_cone(self._native, number, cone))
        numbers = list(cone.numbers[0 : cone.products.count])
        return Cone(copy_block(cone.block), cone.qubits, Products.copy_of(cone.products), numbers, cone.cost)

    def report(self) -> Report:
        return read_report(lib.sq_get_report(self._native))
