"""The few duties worth pricing under the present duals, chosen from all of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models.domain.progress import Budget
from models.domain.schedule import HOUR
from models.search.arrays import NEVER, UNLIMITED, Flags, Floats, Ints, spread, stack
from models.search.master.cuts import Cuts
from models.search.network import limits as probe
from models.search.network.legs import operated_legs
from models.search.network.network import Crew, Network
from models.search.pricing import by_days, by_duties
from models.search.pricing.completion import ARMS, BLEND, Hops, Tariff
from models.search.pricing.enumeration import TRIE, DutyPay, DutyRules, Surroundings, best_duties, best_spans

TRIE_SIZE = 2_000_000  # only the pages that are touched take memory
MOST_SPANS = 12_000_000
FIRSTS_AT_ONCE = 200  # between two looks at the clock
ANY = NEVER / 1e6  # a mark that every possible duty is below


class OutOfTimeError(Exception):
    """The budget ended in the middle of a pass over the duties."""


class Duals(NamedTuple):
    """What covering each leg is worth, the price of a unit of each of the plan's quotas, and those of the cuts."""

    legs: Floats
    quotas: Floats
    cuts: Cuts

    @classmethod
    def of(cls, legs: Floats, quotas: Floats) -> "Duals":
        return cls(legs, quotas, Cuts.none(len(legs)))


class Duties(NamedTuple):
    """Sorted by first leg: those of leg i are `start[i]:start[i + 1]`."""

    start: Ints
    steps: Ints
    operated: Ints  # rows of legs, padded with -1
    last: Ints
    length: Ints
    credit: Floats
    other_costs: Floats
    least_rest: Ints  # [base, duty]; -1 where the base may not have the duty


@dataclass(frozen=True)
class Shortlist:
    crew: Crew
    duties: Duties
    floor: float  # under the duals that chose it, a pairing with any other duty has at least this reduced cost
    count: int  # of all duties

    @property
    def whole(self) -> bool:
        return self.floor >= ANY

    def without(self, closed: Flags) -> "Shortlist":
        """Less the duties that operate one of these legs."""
        old = self.duties
        keep = np.flatnonzero(~np.append(closed, False)[old.operated].any(axis=1))
        rows = (field[keep] for field in old[1:-1])
        duties = Duties._make([np.searchsorted(keep, old.start), *rows, old.least_rest.take(keep, axis=1)])
        return Shortlist(self.crew, duties, self.floor, self.count)


def prices(network: Network, crew: Crew, duals: Duals) -> tuple[DutyPay, Tariff]:
    """The profile's pay, with the quotas' prices added."""
    profile, names = network.profile, [network.problem.bases[base] for base in crew.bases]
    priced = list(zip(network.problem.quotas, duals.quotas.tolist(), strict=True))
    rate = profile["cost.per_credit_hour"] / HOUR
    rate += sum(price * quota.per_credit_minute for quota, price in priced if quota.base in (None, names[0]))
    fixed = [
        profile["cost.per_pairing"] + sum(price * quota.usage(name, 0) for quota, price in priced) for name in names
    ]
    away = profile["cost.per_away_hour"] / HOUR
    by_trip = away + rate * profile["cost.trip_rig"]
    shares = (float(profile[f"cost.{key}"]) for key in ("deadhead_credit", "duty_rig", "min_duty_credit"))
    per_minute = np.array([away, by_trip, away + BLEND * (by_trip - away), 1])
    per_layover = np.array([1.0, 1, 1, 0]) * profile["cost.per_layover"]
    pay = DutyPay._make([*shares, rate, away, by_trip])
    return pay, Tariff(per_minute, per_layover, np.array(fixed, np.float64))


def _duty_rules(network: Network, crew: Crew, open_legs: Flags, duals: Floats) -> DutyRules:
    copies = len(network.connections.departure) // len(open_legs)
    may_end, operable = np.tile(crew.duty.may_end, copies), np.tile(open_legs & crew.fleet, copies)
    margins = network.margin, network.profile["duty.debriefing"]
    per_deadhead = float(network.profile["cost.per_deadhead"])
    return DutyRules(
        network.connections, crew.duty.caps, may_end, operable, np.tile(duals, copies), *margins, per_deadhead
    )


def thin_to_fit(network: Network, most_duties: float) -> None:
    """Drop connections until there are no more duties than this, judging by a sample of first legs."""
    legs = len(network.timetable)
    sample = np.unique(np.linspace(0, legs - 1, 48).astype(np.int64))
    duals = Duals.of(np.zeros(legs), np.zeros(len(network.problem.quotas)))
    most = int(np.diff(network.connections.start).max())
    while most > 1:
        duties, spans, whole = 0, 0, True
        for crew in network.crews:
            rules, pay = _duty_rules(network, crew, network.operable, duals.legs), prices(network, crew, duals)[0]
            ends, _, count, fitted = best_spans(rules, pay, sample, np.empty(TRIE_SIZE, TRIE))
            duties, spans, whole = duties + count, max(spans, len(ends)), whole and fitted
        if whole and duties * legs <= most_duties * len(sample) and spans * legs <= MOST_SPANS * len(sample):
            return
        most = most * 2 // 3
        network.thin(most)


def shortlist(
    network: Network, crew: Crew, open_legs: Flags, duals: Duals, below: float, quota: int, budget: Budget, workers: int
) -> Shortlist:
    """Each first leg's `quota` best duties, of those that may be in a pairing of reduced cost under `below`."""
    legs, bases = len(open_legs), len(crew.bases)
    rules, (pay, tariff) = _duty_rules(network, crew, open_legs, duals.legs), prices(network, crew, duals)
    chunks = np.array_split(np.arange(legs), -(-legs // FIRSTS_AT_ONCE))

    def on_time(firsts: Ints) -> Ints:
        if budget.spent:
            raise OutOfTimeError
        return firsts

    found = spread(lambda firsts: best_spans(rules, pay, on_time(firsts), np.empty(TRIE_SIZE, TRIE)), chunks, workers)
    ends, value = np.concatenate([part[0] for part in found]), np.concatenate([part[1] for part in found])
    count = sum(part[2] for part in found)
    network.complete &= all(part[3] for part in found)
    del found
    start, node = np.searchsorted(ends[:, 0], np.arange(legs + 1)), ends[:, 1].copy()
    hops = Hops(start, node % np.int32(legs) if network.timetable.period else node, value)
    before, ahead, after = (np.empty((bases, crew.layers(crew.most_duties), legs, ARMS)) for _ in range(3))

    layered = by_days if crew.rests.day_layers else by_duties

    def complete(task: int) -> None:
        base, forwards = divmod(task, 2)
        if forwards:
            layered.complete_forwards(hops, crew.rests, tariff, base, before[base])
        else:
            layered.complete_backwards(hops, crew.rests, tariff, base, ahead[base], after[base])

    spread(complete, range(2 * bases), workers)
    around = Surroundings(start, node, value, before, after, crew.rests.calendar.report_time, crew.rests.day_layers)
    best = spread(
        lambda firsts: best_duties(rules, pay, around, on_time(firsts), below, quota, np.empty(TRIE_SIZE, TRIE)),
        chunks,
        workers,
    )
    steps, costs = stack([part[0] for part in best]), np.concatenate([part[1] for part in best])
    return Shortlist(crew, duty_table(network, crew, steps, costs), min(part[2] for part in best), count)


def duty_table(network: Network, crew: Crew, steps: Ints, costs: Floats) -> Duties:
    """Apply the rules that the kernels do not know, and lay the duties out for pricing."""
    least_rest = np.zeros((len(crew.bases), len(steps)), np.int32)
    if crew.duty.left_over or crew.rest_rules:
        for base, home in enumerate(crew.homes):
            facts = network.timetable.duty_facts(steps, home)
            least = np.minimum(probe.rest_limits(facts, len(steps), crew.rest_rules).least, UNLIMITED)
            least_rest[base] = np.where(probe.keeps(facts, crew.duty.left_over, len(steps)), least, -1)
        keep = np.flatnonzero((least_rest >= 0).any(axis=0))
        steps, costs, least_rest = steps[keep], costs[keep], least_rest.take(keep, axis=1)
    legs, times = len(network.timetable), network.connections
    first, last = steps[:, 0] >> 2, steps.max(axis=1) >> 2  # nodes are numbered in order of departure
    return Duties(
        start=np.searchsorted(first, np.arange(legs + 1)),
        steps=steps,
        operated=operated_legs(steps, legs),
        last=last % np.int32(legs),
        length=times.arrival[last] - times.departure[first] + network.margin,
        credit=costs[:, 0].copy(),
        other_costs=costs[:, 1].copy(),
        least_rest=least_rest,
    )
