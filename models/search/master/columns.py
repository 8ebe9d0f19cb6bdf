"""Pairings as columns of the set partitioning problem."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.search.arrays import Flags, Floats, Ints, stack
from models.search.network.legs import operated_legs
from models.search.network.network import Network
from models.search.pricing.walk import path_keys


class Columns(NamedTuple):
    paths: Ints
    legs: Ints  # operated, padded with -1
    key: Ints
    base: Ints
    cost: Floats
    credit: Floats
    legal: Flags  # an illegal column may serve the bound, never a plan

    @classmethod
    def of(cls, network: Network, paths: Ints, base: Ints, cost: Floats, credit: Floats) -> "Columns":
        paths = stack([paths])
        legs = operated_legs(paths, len(network.timetable))
        return cls(paths, legs, path_keys(paths), base, cost, credit, np.ones(len(paths), np.bool_))

    @classmethod
    def from_pairings(cls, network: Network, pairings: Iterable[Pairing]) -> "Columns":
        """Those of the pairings whose legs are all in the network."""
        problem = network.problem
        known = [(p, path) for p in pairings if p.base in problem.bases and (path := network.timetable.path(p))]
        paths = np.full((len(known), max((len(path) for _, path in known), default=1)), -1, np.int32)
        for row, (_, path) in enumerate(known):
            paths[row, : len(path)] = path
        prices = [problem.judge(pairing).price for pairing, _ in known]
        base = np.array([problem.bases.index(pairing.base) for pairing, _ in known], np.int64)
        cost, credit = np.array([p.cost for p in prices], np.float64), np.array([p.credit for p in prices], np.float64)
        return cls.of(network, paths, base, cost, credit)

    @classmethod
    def join(cls, parts: list["Columns"]) -> "Columns":
        paths, legs, *others = zip(*parts, strict=True)
        return cls._make([stack(list(paths)), stack(list(legs)), *map(np.concatenate, others)])

    @property
    def size(self) -> int:
        return len(self.key)

    def take(self, which: Flags | Ints) -> "Columns":
        return Columns._make(field[which] for field in self)

    def touching(self, legs: Flags) -> Flags:
        return np.asarray(np.append(legs, False)[self.legs].any(axis=1))

    def covered(self, legs: int) -> Flags:
        return np.bincount(self.legs[self.legs >= 0], minlength=legs) > 0

    def usage(self, network: Network) -> Floats:
        """[column, quota]: how much of each of the plan's quotas a column takes."""
        quotas, bases = network.problem.quotas, network.problem.bases
        usage = np.zeros((self.size, len(quotas)))
        for number, quota in enumerate(quotas):
            counted = np.array([quota.base in (None, base) for base in bases])[self.base]
            usage[:, number] = counted * (quota.per_pairing + quota.per_credit_minute * self.credit)
        return usage

    def pairings(self, network: Network) -> list[Pairing]:
        bases = network.problem.bases
        return [network.timetable.pairing(bases[base], path) for base, path in zip(self.base, self.paths, strict=True)]
