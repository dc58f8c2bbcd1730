"""Parts of registers and arrays, and their concatenation."""

from collections.abc import Sequence
from itertools import zip_longest

from sparqsim_cli.program.faults import Fault, counted, shown
from sparqsim_cli.qasm.lower.state import BIT, QUBIT, Reference

Pick = int | Sequence[int]
"""One position, which drops its dimension, or several."""


def position(index: int, length: int, remedy: str | None = None) -> int:
    """A negative index counts from the end."""
    if not -length <= index < length:
        message = f"index {shown(index)} is out of range for a size of {length:,}"
        raise Fault(message, remedy=remedy or (f"indices run from 0 to {length - 1:,}" if length else None))
    return index % length


def inclusive(first: int, step: int, last: int) -> range:
    if step == 0:
        raise Fault("a range cannot have a step of 0")
    return range(first, last + (1 if step > 0 else -1), step)


def positions(first: int | None, step: int, last: int | None, length: int) -> range:
    start, end = (0, length - 1) if step > 0 else (length - 1, 0)
    start = start if first is None else position(first, length)
    end = end if last is None else position(last, length, "a range includes both of its ends")
    if chosen := inclusive(start, step, end):
        return chosen
    raise Fault("this range selects nothing", remedy="to count down, write `first:-1:last`")


def select(whole: Reference, picks: Sequence[Pick]) -> Reference:
    offsets = [0]
    shape = []
    for length, pick in zip_longest(whole.shape, picks):
        if isinstance(pick, int):
            chosen: Sequence[int] = (pick,)
        else:
            chosen = range(length) if pick is None else pick
            shape.append(len(chosen))
        if len(chosen) > length:
            raise Fault(f"this index set is longer than the {counted(length, 'element')} it selects from")
        offsets = [offset * length + index for offset in offsets for index in chosen]
    return Reference(whole.type, [whole.cells[offset] for offset in offsets], tuple(shape))


def concatenate(parts: Sequence[Reference]) -> Reference:
    element, row = parts[0].type, parts[0].shape[1:]
    if any(part.type != element or part.shape[1:] != row for part in parts):
        raise Fault("only registers or arrays of one type can be joined")
    cells = [cell for part in parts for cell in part.cells]
    if element in (QUBIT, BIT) and len(set(cells)) < len(cells):
        raise Fault("a register cannot be joined to any part of itself")
    return Reference(element, cells, (sum(part.shape[0] if part.shape else 1 for part in parts), *row))
