"""Pairings as columns of the set partitioning problem."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.search.arrays import Flags, Floats, Ints, stack
from models.search.network.legs import path_keys
from models.search.network.network import Network


class Columns(NamedTuple):
    paths: Ints
    legs: Ints  # operated, padded with -1
    key: Ints
    base: Ints
    first_day: Ints
    days: Ints
    credit: Floats
    cost: Floats
    estimate: Floats  # the cost as pricing sees it; lower where it had to defer a charge
    legal: Flags  # an illegal column may serve the bound, never a plan

    @classmethod
    def of(
        cls, network: Network, paths: Ints, base: Ints, first_day: Ints, days: Ints, credit: Floats, cost: Floats
    ) -> "Columns":
        paths = stack([paths])
        legs, legal = network.table.rows(paths), np.ones(len(paths), np.bool_)
        if network.table.period:
            ordered = np.sort(legs, axis=1)
            legal = ~((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).any(axis=1)
        return cls(paths, legs, path_keys(paths), base, first_day, days, credit, cost, cost, legal)

    @classmethod
    def none(cls) -> "Columns":
        rows, whole, real = np.zeros((0, 1), np.int32), np.zeros(0, np.int64), np.zeros(0)
        return cls(rows, rows, whole, whole, whole, whole, real, real, real, np.zeros(0, np.bool_))

    @classmethod
    def from_pairings(cls, network: Network, pairings: Iterable[Pairing]) -> "Columns":
        """Those of the pairings whose legs are all in the network. Crews that have the same past get one each."""
        known, starts = [], set()
        for pairing in pairings:
            paths = network.table.paths(pairing) if pairing.base in network.problem.bases else []
            for path in sorted(paths, key=lambda path: (not network.operable[path[0] >> 2], path[0] in starts))[:1]:
                known.append((pairing, path))
                starts.add(path[0])
        return cls._of_paths(network, known)

    @classmethod
    def forbidden(cls, network: Network) -> "Columns":
        pairings = [pairing for pairing in network.problem.forbidden if pairing.base in network.problem.bases]
        return cls._of_paths(network, [(one, path) for one in pairings for path in network.table.paths(one)])

    @classmethod
    def _of_paths(cls, network: Network, known: Sequence[tuple[Pairing, list[int]]]) -> "Columns":
        problem = network.problem
        if not known:
            return cls.none()
        paths = np.full((len(known), max(len(path) for _, path in known)), -1, np.int32)
        for row, (_, path) in enumerate(known):
            paths[row, : len(path)] = path
        verdicts = [problem.judge(pairing) for pairing, _ in known]
        bases, first_day, days, credit = zip(*(verdict.footprint for verdict in verdicts), strict=True)
        base, cost = [problem.bases.index(one) for one in bases], [verdict.pay.cost for verdict in verdicts]
        return cls.of(
            network, paths, np.array(base), np.array(first_day), np.array(days), *np.array([credit, cost], np.float64)
        )

    @classmethod
    def join(cls, parts: Sequence["Columns"]) -> "Columns":
        paths, legs, *others = zip(*parts, strict=True)
        return cls._make([stack(paths), stack(legs), *map(np.concatenate, others)])

    @property
    def size(self) -> int:
        return len(self.key)

    def take(self, which: Flags | Ints) -> "Columns":
        rows = np.flatnonzero(which) if which.dtype == np.bool_ else which
        return Columns._make(field.take(rows, axis=0) for field in self)

    def touching(self, legs: Flags) -> Flags:
        return np.asarray(np.append(legs, False)[self.legs].any(axis=1))

    def covered(self, legs: int) -> Flags:
        flags = np.zeros(legs + 1, np.bool_)
        flags[self.legs] = True
        return flags[:-1]

    def summed(self, by_leg: Floats) -> Floats:
        """For each column, the sum over its legs."""
        return np.asarray(np.append(by_leg, 0.0)[self.legs].sum(axis=1))

    def usage(self, network: Network) -> tuple[Ints, Floats]:
        """For each column its side rows, padded with -1, and how much it takes of each."""
        return network.side.usage(self.base, self.first_day, self.days, self.credit)

    def total_usage(self, network: Network) -> Floats:
        rows, amounts = self.usage(network)
        return np.bincount(rows.ravel() + 1, amounts.ravel(), len(network.side.costs) + 1)[1:].astype(np.float64)

    def pairings(self, network: Network) -> list[Pairing]:
        bases = network.problem.bases
        return [network.table.pairing(bases[base], path) for base, path in zip(self.base, self.paths, strict=True)]
