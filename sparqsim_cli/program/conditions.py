"""Conditions on measured bits as the stream's own tests, which cost Python nothing for each shot."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from operator import xor
from typing import NamedTuple, TypeVar

from sparqsim_cli.program.builder import Builder
from sparqsim_cli.program.stream import Literal

Condition = TypeVar("Condition")
Body = TypeVar("Body")

_opposite = partial(xor, 1)  # of a literal


class Guard(NamedTuple):
    """Holds when all the literals do, or, if not `wanted`, when any of them fails."""

    literals: tuple[Literal, ...]
    wanted: bool = True

    def negated(self) -> "Guard":
        if len(self.literals) == 1:
            return Guard((_opposite(self.literals[0]),), self.wanted)
        return Guard(self.literals, not self.wanted)


ALWAYS, NEVER = Guard(()), Guard((), wanted=False)


def is_set(bit: int) -> Guard:
    return Guard((2 * bit + 1,))


def conjunction(literals: Iterable[Literal]) -> Guard:
    """A bit may be named twice."""
    distinct = dict.fromkeys(literals)
    return Guard(tuple(distinct)) if distinct.keys().isdisjoint(map(_opposite, distinct)) else NEVER


class Conditions(NamedTuple):
    """What one TEST cannot ask is first worked out in spare bits, which are free again after that test."""

    builder: Builder
    take_spare_bit: Callable[[], int]

    def all_of(self, guards: Iterable[Guard]) -> Guard:
        """Draws no more guards once the answer is known."""
        found: dict[Literal, None] = {}
        for guard in guards:
            literals = self._literals(guard)
            if literals is None or not found.keys().isdisjoint(map(_opposite, literals)):
                return NEVER
            found.update(dict.fromkeys(literals))
        return Guard(tuple(found))

    def any_of(self, guards: Iterable[Guard]) -> Guard:
        return self.all_of(map(Guard.negated, guards)).negated()

    def odd_number_of(self, guards: Iterable[Guard]) -> Guard:
        bits: set[int] = set()
        odd = True
        for guard in guards:
            if not guard.literals:
                odd ^= guard.wanted
                continue
            if len(guard.literals) == 1:
                bit, value = divmod(guard.literals[0], 2)
            else:
                bit, value = self.take_spare_bit(), 1
                self.builder.store_whether(bit, guard.literals)
            bits ^= {bit}
            odd ^= value != guard.wanted
        if not bits:
            return NEVER if odd else ALWAYS
        if len(bits) == 1:
            return Guard((2 * bits.pop() + odd,))
        spare = self.take_spare_bit()
        self.builder.store_parity(spare, bits, odd)
        return is_set(spare)

    def choose(
        self,
        arms: Iterable[tuple[Condition, Body]],
        guard_of: Callable[[Condition], Guard],
        otherwise: Body | None = None,
    ) -> Iterator[Body]:
        """Yields each body that can run, for the caller to write. Only the first whose condition holds will.

        A caller that gives up must truncate the builder to where it was.
        """
        builder, tests = self.builder, []
        for condition, body in arms:
            literals = self._literals(guard_of(condition))
            if literals == ():
                otherwise = body
                break
            if literals:
                test = builder.open_test()
                yield body
                tests.append((test, literals, len(builder)))
        if otherwise is not None:
            yield otherwise
        for test, literals, middle in tests:
            builder.close_test(test, literals, middle)

    def _literals(self, guard: Guard) -> tuple[Literal, ...] | None:
        """For one TEST, or None if the guard cannot hold."""
        if guard.wanted:
            return guard.literals
        if not guard.literals:
            return None
        spare = self.take_spare_bit()
        self.builder.store_whether(spare, guard.literals, wanted=False)
        return is_set(spare).literals
