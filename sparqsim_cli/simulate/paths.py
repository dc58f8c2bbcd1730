"""Steers the engine's paths through a program's segments."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sparqsim_cli.engine import Simulation, Stop
from sparqsim_cli.errors import Place
from sparqsim_cli.program import Segment

_FIRST = 0  # the first segment's tag; a path that is short of memory may go back there


class Paths:
    def __init__(self, simulation: Simulation, start: Segment, settled: Sequence[int] | None = None) -> None:
        """`settled` are all the program's bits, if the simulation asks at every block. Reading them there
        makes every measurement so far collapse the state."""
        self._simulation, self._settled = simulation, settled
        self._ask: Callable[[Sequence[str], Stop], Sequence[Any]] | None = None
        self._earlier: dict[int, tuple[Any, ...]] = {_FIRST: ()}  # what was found before each segment
        self._found: tuple[Any, ...] = ()
        self._segments = {_FIRST: start}
        self._tags = itertools.count(_FIRST + 1)
        self.outputs: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def run_first(self, sampled: bool) -> Stop:
        """Runs one path, and leaves its state in the engine."""
        self._enter(_FIRST)
        stop, segment = self._reach_end()
        if sampled:
            self._sample(stop, segment)
        return stop

    def run_rest(self, shots: int) -> None:
        start = self._segments[_FIRST]
        if start.resume is None:
            self._simulation.finish()
            for name, value in start.outputs.items():
                self.outputs[name][value] = shots
        while self._simulation.backtrack():
            self._sample(*self._reach_end())

    def visit_ends(self) -> Iterator[Stop]:
        """In place of running and sampling: leaves each path's final state in the engine in turn."""
        yield self.run_first(sampled=False)
        while self._simulation.backtrack():
            yield self._reach_end()[0]

    def sample_each(
        self, ask: Callable[[Sequence[str], Stop], Sequence[Any]]
    ) -> Iterator[tuple[Sequence[Any], dict[int, int]]]:
        """In place of running: for each path, all that `ask` has given for its saves, and its own tally."""
        self._ask = ask
        for _ in self.visit_ends():
            self._simulation.sample()
            yield self._found, self._simulation.tally()
            self._simulation.clear_tally()

    def locate(self, tag: int, record: int) -> Place | None:
        segment = self._segments.get(tag)
        return segment.block.locate(record) if segment and record < len(segment.block) else None

    def _reach_end(self) -> tuple[Stop, Segment]:
        while True:
            stop = self._simulation.advance()
            segment, self._found = self._segments[stop.tag], self._earlier[stop.tag]
            if not stop.shared:
                del self._segments[stop.tag], self._earlier[stop.tag]
            if segment.resume is None:
                return stop, segment
            if segment.saves and self._ask:
                self._found += tuple(self._ask(segment.saves, stop))
            if segment.forgets and self._settled is not None:
                self._simulation.forget_state()
            tag = next(self._tags)
            self._earlier[tag] = self._found
            self._segments[tag] = segment.resume(self._simulation.read_bits(segment.reads))
            self._enter(tag)

    def _enter(self, tag: int) -> None:
        segment = self._segments[tag]
        continues = segment.resume is not None
        reads = sorted({*segment.reads, *self._settled}) if continues and self._settled else segment.reads
        self._simulation.enter(segment.block, reads, tag, continues)

    def _sample(self, stop: Stop, segment: Segment) -> None:
        self._simulation.sample()
        for name, value in segment.outputs.items():
            self.outputs[name][value] += stop.shots
