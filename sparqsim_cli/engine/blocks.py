"""Hands blocks of gate stream to the engine."""

from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from sparqsim_cli.engine.keys import words_for
from sparqsim_cli.engine.native import ffi, lib
from sparqsim_cli.engine.status import check
from sparqsim_cli.program import Block, Tables


@contextmanager
def _native_noise(tables: Tables) -> Iterator[tuple[Any, ...]]:
    if not tables.channels:
        yield ()
        return
    with (
        ffi.from_buffer("sq_channel[]", tables.channels) as channels,
        ffi.from_buffer("sq_operator[]", tables.operators) as operators,
        ffi.from_buffer("sq_record[]", tables.operator_records) as records,
        ffi.from_buffer("double[]", tables.effects) as effects,
    ):
        yield channels, len(channels), operators, len(operators), records, len(records), effects, len(effects)


@contextmanager
def native_block(block: Block, reads: Sequence[int] = (), continues: bool = False) -> Iterator[Any]:
    """An `sq_block` over the block's own memory. Its tables cannot grow until this ends."""
    with (
        ffi.from_buffer("sq_record[]", block.records) as records,
        ffi.from_buffer("uint32_t[]", block.tables.literals) as literals,
        ffi.from_buffer("double[]", block.tables.matrices) as matrices,
        ffi.new("uint32_t[]", list(reads)) as read_bits,
        _native_noise(block.tables) as noise,
    ):
        arrays = (records, len(records), literals, len(literals), matrices, len(matrices) // 8)
        yield ffi.new("sq_block *", (*arrays, block.clbits, read_bits, len(read_bits), continues, noise))


def copy_block(native: Any) -> Block:
    """Of an `sq_block` that the engine has written. Its records have no labels, and no places."""
    tables = Tables()
    if native.record_count:
        tables.matrices.frombytes(ffi.buffer(native.matrices, 64 * native.matrix_count))
        tables.literals = array("I", ffi.buffer(native.literals, 4 * native.literal_count)[:])
    return Block(ffi.buffer(native.records, 16 * native.record_count)[:], tables, native.clbits)


class RecordCounts(NamedTuple):
    gates: int
    measurements: int
    resets: int


def count_records(block: Block) -> RecordCounts:
    with ffi.from_buffer("sq_record[]", block.records) as records:
        counts = lib.sq_count_records(records, len(records))
    return RecordCounts(counts.gates, counts.measurements, counts.resets)


def count_non_cliffords(block: Block, most: int) -> int:
    """Roughly, and no further than `most`."""
    with native_block(block) as native:
        return int(lib.sq_count_non_cliffords(native, most))


def count_active_qubits(block: Block, qubits: int) -> int:
    """Those that its gates and channels act on."""
    with native_block(block) as native:
        return int(lib.sq_count_active_qubits(native, ffi.new("uint64_t[]", words_for(qubits))))


class Survey(NamedTuple):
    interfering: int
    depth: int
    measures_midway: bool
    gate_counts: dict[str, int]
    """Most frequent first."""


def survey(block: Block, qubits: int) -> Survey:
    totals = ffi.new("sq_survey *")
    counts = ffi.new("uint64_t[]", len(block.tables.labels))
    with native_block(block) as native:
        check(lib.sq_survey_block(native, qubits, totals, counts, len(counts)))
    ranked = sorted(zip(block.tables.labels, counts, strict=True), key=lambda pair: (-pair[1], pair[0]))
    gate_counts = {label: count for label, count in ranked if count}
    return Survey(totals.interfering, totals.depth, bool(totals.measures_midway), gate_counts)
