"""Steers the engine's paths through a program's segments."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator

from sparqsim_cli.engine import Simulation, Stop
from sparqsim_cli.errors import Place
from sparqsim_cli.program import Segment

_FIRST = 0  # the first segment's tag; a path that is short of memory may go back there


class Paths:
    def __init__(self, simulation: Simulation, start: Segment) -> None:
        self._simulation = simulation
        self._segments = {_FIRST: start}
        self._tags = itertools.count(_FIRST + 1)
        self.outputs: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def run_first(self, counts_only: bool) -> Stop:
        """Runs and samples one path, and leaves its state in the engine."""
        start = self._segments[_FIRST]
        if counts_only and start.resume is None:
            return self._sample(self._simulation.advance_for_counts(start.block), start)
        self._simulation.enter(start.block, start.reads, _FIRST)
        return self._sample(*self._reach_end())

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
        start = self._segments[_FIRST]
        self._simulation.enter(start.block, start.reads, _FIRST)
        yield self._reach_end()[0]
        while self._simulation.backtrack():
            yield self._reach_end()[0]

    def locate(self, tag: int, record: int) -> Place | None:
        segment = self._segments.get(tag)
        return segment.block.locate(record) if segment and record < len(segment.block) else None

    def _reach_end(self) -> tuple[Stop, Segment]:
        while True:
            stop = self._simulation.advance()
            segment = self._segments[stop.tag]
            if not stop.shared:
                del self._segments[stop.tag]
            if segment.resume is None:
                return stop, segment
            tag = next(self._tags)
            following = self._segments[tag] = segment.resume(self._simulation.read_bits(segment.reads))
            self._simulation.enter(following.block, following.reads, tag)

    def _sample(self, stop: Stop, segment: Segment) -> Stop:
        self._simulation.sample()
        for name, value in segment.outputs.items():
            self.outputs[name][value] += stop.shots
        return stop
