"""Ranks as threads of this process, which lets many small runs be quick, and the sanitizers see them."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sparqsim_cli.cluster.job import join
from sparqsim_cli.engine import Settings
from sparqsim_cli.simulate import Options, simulate
from support import reference
from support.engine import LEVELS, TUNINGS


class Room:
    def __init__(self, count):
        self.barrier = threading.Barrier(count, timeout=60)
        self.offers = [None] * count
        self.alarm = False


class ThreadLink:
    def __init__(self, room, own):
        self.room, self.own, self.count = room, own, len(room.offers)
        self.largest_round = 0

    def _swap(self, offer):
        self.room.offers[self.own] = offer
        self.room.barrier.wait()
        offers = list(self.room.offers)
        self.room.barrier.wait()
        return offers

    def highest(self, value):
        return max(self._swap(value))

    def gather(self, own, everyone):
        everyone.cast("B")[:] = b"".join(self._swap(bytes(own)))

    def broadcast(self, data):
        first = self._swap(bytes(data))[0]
        if self.own:
            data[:] = first

    def exchange(self, sent, received):
        self.largest_round = max(self.largest_round, sum(map(len, (*sent, *received))))
        for parcel, offer in zip(received, self._swap(list(map(bytes, sent))), strict=True):
            parcel[:] = offer[self.own]

    def close(self, alarming):
        pass

    def raise_alarm(self):
        self.room.alarm = True

    def hears_alarm(self):
        return self.room.alarm

    def abort(self, error):
        self.room.barrier.abort()
        raise error


def on_ranks(count, work):
    """For each rank, the future of `work(job, link)`."""
    room = Room(count)

    def rank(own):
        link = ThreadLink(room, own)
        with join(lambda: link) as job:
            return work(job, link)

    with ThreadPoolExecutor(count) as pool:
        return [pool.submit(rank, own) for own in range(count)]


def settings_for(job, share=None, tuning="default", threads=1, level=LEVELS[-1], budget=1 << 32):
    """`share` is the branches for each rank from which a state is spread."""
    changes = {} if share is None else {"share_branches": share, "round_pages": 2}
    return Settings(threads, budget, level, TUNINGS[tuning] | changes, ranks=job.ranks)


def run_shared(program, ranks, setup=None, **options):
    """Each rank's result, which must all say the same."""
    options = Options(**{"shots": 1, "seed": 1, "method": "sparse"} | options)

    def work(job, _link):
        return simulate(program, options, settings=settings_for(job, **setup or {}))

    results = [future.result() for future in on_ranks(ranks, work)]
    answers = {
        repr((r.counts, r.top, r.marginals, r.amplitudes, r.expectations, r.branches)) for r in results
    }
    assert len(answers) == 1
    return results


def assert_shared_matches_reference(circuit, ranks, places=None, qubits=None, **setup):
    places = places or range(circuit.qubits)
    result = run_shared(circuit.program(places, qubits), ranks, setup, top=1 << circuit.qubits)[0]
    state = np.zeros(1 << circuit.qubits, complex)
    for bits, amplitude in result.top:
        state[int("".join(bits[-1 - place] for place in reversed(places)), 2)] = amplitude
    assert np.count_nonzero(state) == result.branches, "a key is stored twice"
    np.testing.assert_allclose(state, reference.final_state(circuit.program()), rtol=0, atol=1e-11)
    return result


def exchanges(result):
    return result.passes["exchange"].passes if "exchange" in result.passes else 0
