"""All the duties of a network, and the thinning of a network that has too many."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from models.search.arrays import POSSIBLE, Flags, Ints
from models.search.network.network import CrewClass, Network
from models.search.pricing.enumeration import FULL, STEP, Batch, Enumerator
from models.search.run import Run

SAMPLE = 64  # first legs
BATCH = 150_000  # entries: enough to make NumPy's overhead vanish, and few enough to look at the clock between them
Result = TypeVar("Result")


class DutySet:
    """The duties of one class of crews. As many batches as there is room for are stored."""

    def __init__(self, network: Network, crew: CrewClass, entries: float, stored_share: float, run: Run) -> None:
        self.network, self.crew, self.entries = network, crew, entries
        legs = len(network.table)
        self._chunks = np.array_split(np.arange(legs), min(legs, 1 + int(entries // BATCH)))
        self._most_from_one, self._room = run.parameters.caps.duties_from_a_leg, 1000 + 2 * int(min(entries, BATCH))
        stored = self._chunks[: int(stored_share * len(self._chunks))]
        enumerator = Enumerator(network, crew, network.operable)
        self._stored = run.spread(lambda firsts: self._batch(enumerator, firsts, run), stored)
        run.count(3e-4 + 5e-8 * sum(len(batch.step) for batch in self._stored))

    def _batch(self, enumerator: Enumerator, firsts: Ints, run: Run) -> Batch:
        run.on_time()
        return enumerator.batch(firsts, self._most_from_one, self._room)

    def scan(self, visit: Callable[[Batch], Result], firsts: Flags, open_legs: Flags, run: Run) -> list[Result]:
        """Visit batches that hold at least the duties that start with `firsts` and operate only `open_legs`."""
        all_stored = len(self._stored) == len(self._chunks)
        enumerator = None if all_stored else Enumerator(self.network, self.crew, open_legs)

        def visit_chunk(number: int) -> tuple[Result, float]:
            run.on_time()
            if enumerator is None or number < len(self._stored):
                return visit(self._stored[number]), 8e-9 * len(self._stored[number].step)
            batch = self._batch(enumerator, self._chunks[number][firsts[self._chunks[number]]], run)
            return visit(batch), 5e-8 * len(batch.step)

        results, work = zip(*run.spread(visit_chunk, range(len(self._chunks))), strict=True)
        run.count(sum(work))
        return list(results)


class Size(NamedTuple):
    entries: float
    spans: float


def _size(network: Network, crew: CrewClass, most: float, run: Run) -> Size | None:
    """Judged by a sample of the legs that can be operated, and one of the others. None if it is far above `most`."""
    run.on_time()
    enumerator, caps = Enumerator(network, crew, network.operable), run.parameters.caps
    operable = network.operable & crew.fleet
    entries = spans = 0.0
    for legs in map(np.flatnonzero, (operable, ~operable & (network.leg_cost[:, 1] < POSSIBLE))):
        if len(legs):
            sample = legs[np.unique(np.linspace(0, len(legs) - 1, SAMPLE).astype(np.int64))]
            factor = len(legs) / len(sample)
            room = int(min(most / factor, caps.sampled_duties)) + network.connections.widest + 2
            tries, outcome = enumerator.tries(sample, caps.duties_from_a_leg, min(room, BATCH))
            if outcome == FULL and room > BATCH:
                tries, outcome = enumerator.tries(sample, caps.duties_from_a_leg, room)
            run.count(3e-4 + 2e-8 * (room if outcome == FULL else int(tries.start[-1])))
            if outcome == FULL:
                return None
            nodes = np.split(tries.fields[STEP, : tries.start[-1]] >> 2, tries.start[1:-1])
            entries += factor * int(tries.start[-1])
            spans += factor * sum(np.count_nonzero(np.bincount(some - some[0])) for some in nodes if len(some))
    return Size(entries, spans)


def _sizes(network: Network, most: float, run: Run) -> list[Size] | None:
    """Of each class's duties; None if there are too many."""
    sizes = []
    for crew in network.classes:
        size = _size(network, crew, most, run)
        if size is None or (most := most - size.entries) < 0 or size.spans > run.parameters.caps.spans:
            return None
        sizes.append(size)
    return sizes


def duty_sets(network: Network, most: float, run: Run, store: bool = True) -> list[DutySet]:
    """One for each class. If there are more than `most` duties, the network loses connections first."""
    most = min(most, run.parameters.caps.duties)
    if (sizes := _sizes(network, most, run)) is None:
        network, sizes = _thinned(network, most, run)
    stored_share = min(1.0, store * run.parameters.stored_duties / max(1.0, sum(size.entries for size in sizes)))
    return [
        DutySet(network, crew, size.entries, stored_share, run)
        for crew, size in zip(network.classes, sizes, strict=True)
    ]


def _thinned(network: Network, most: float, run: Run) -> tuple[Network, list[Size]]:
    """By bisection on the connections that each leg keeps. With a single one, any number of duties is accepted."""
    fits, too_many, best = 0, network.connections.widest, None
    while too_many > max(fits + 1, 1.25 * fits):
        middle = max(fits + 1, int((max(1, fits) * too_many) ** 0.5))
        if sizes := _sizes(thinner := network.thinned(middle), most, run):
            fits, best = middle, (thinner, sizes)
        else:
            too_many = middle
    return best or (network.thinned(0), [Size(most / len(network.classes), 0)] * len(network.classes))
