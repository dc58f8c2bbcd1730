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
            self._segments[tag] = segment.resume(self._simulation.read_bits(segment.reads))
            self._enter(tag)

    def _enter(self, tag: int) -> None:
        segment = self._segments[tag]
        self._simulation.enter(segment.block, segment.reads, tag, continues=segment.resume is not None)

    def _sample(self, stop: Stop, segment: Segment) -> None:
        self._simulation.sample()
        for name, value in segment.outputs.items():
            self.outputs[name][value] += stop.shots
