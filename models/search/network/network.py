"""The graphs that pricing walks: connections within duties, and rests between them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY, HOUR
from models.evaluate.problem import Problem
from models.rules import Profile, Scope
from models.rules.facts import ConnectionFacts, Home
from models.search.arrays import UNLIMITED, Flags, Floats, Ints
from models.search.network import limits as probe
from models.search.network.legs import Timetable
from models.search.network.midnights import Calendar, calendar

MOST_LEGS_IN_DUTY = 24
MOST_ARCS = 20_000_000
MOST_LAYER_CELLS = 3_000_000  # bases × duties in a pairing × legs; each holds a few numbers in every pricing


class Connections(NamedTuple):
    """Node i connects to `target[start[i]:start[i + 1]]`, in order of departure."""

    departure: Ints
    arrival: Ints
    start: Ints
    target: Ints
    cost: Floats


class Rests(NamedTuple):
    """Departures sorted by airport and time are *slots*. A crew resting after a leg may leave from a range of them."""

    slot_leg: Ints
    slot_copy: Ints
    slot_report: Ints
    release: Ints  # [leg]
    first_slot: Ints  # [base, leg]
    end_slot: Ints  # [base, leg]
    leaves_home: Flags  # [base, leg]
    lands_home: Flags  # [base, leg]
    most_away: Ints  # [base, first leg]
    calendar: Calendar
    # Completion bounds are in the layer: duties left × duty_stride + days left. A 0 leaves that count out.
    day_layers: int
    duty_stride: int


@dataclass(frozen=True)
class Crew:
    """Bases whose duties obey the same limits at the same price, and one fleet: they share their duties."""

    bases: list[int]  # places in the problem's bases
    homes: list[Home]
    fleet: Flags  # the legs that it may operate
    duty: probe.DutyLimits
    rests: Rests
    rest_rules: probe.Rules  # those that need the whole duty before
    pairing_rules: probe.Rules  # those that kernels do not know
    most_duties: int
    most_legs: int
    fine_rests: Rests  # for completion bounds that are slower to find, and tighter

    def layers(self, most_duties: int) -> int:
        return (most_duties - 1) * self.rests.duty_stride + max(1, self.rests.day_layers)

    def fine(self) -> "Crew":
        return replace(self, rests=self.fine_rests)


class Network:
    """`complete` says that no legal pairing is missing from it, which every bound needs."""

    def __init__(self, problem: Problem, timetable: Timetable, operable: Flags) -> None:
        self.problem, self.timetable, self.operable = problem, timetable, operable
        self.profile: Profile = problem.profile
        self.margin: int = self.profile["duty.briefing"] + self.profile["duty.debriefing"]
        self.complete = True
        self.homes = [self._home(base) for base in problem.bases]
        self._pairing = [probe.pairing_limits(timetable, home, self.profile) for home in self.homes]
        self.longest_away = max(int(limits.away.max()) for limits in self._pairing)
        self.shortest_leg = int((timetable.arrival - timetable.departure).min())
        longest_duty = min(self.profile["duty.max_length"], self.longest_away)
        self.connections = self._connections(max(0, longest_duty - self.margin))
        self.width = self._most_steps(longest_duty)
        self.crews = self._crews()

    def _home(self, base: str) -> Home:
        clock, code = self.problem.schedule.clock(base), self.timetable.code
        return Home(code(base), clock, self.profile["duty.briefing"], self.profile["duty.debriefing"], code)

    def _unrolled(self, reach: int) -> tuple[Ints, Ints]:
        """The leg and the shift of every node that leaves within `reach` minutes of the first period."""
        count, period = len(self.timetable), self.timetable.period
        copies = 2 + reach // period if period else 1
        return np.tile(np.arange(count), copies), np.repeat(np.arange(copies) * period, count)

    def _connections(self, reach: int) -> Connections:
        table, profile = self.timetable, self.profile
        leg, shift = self._unrolled(reach)
        departure, arrival = table.departure[leg] + shift, table.arrival[leg] + shift
        order, keys = _by_airport(table.origin[leg], departure)
        longest = min(reach, UNLIMITED if (most := profile["duty.max_connection"]) is None else most)
        first = np.searchsorted(keys, _key(table.destination[leg], arrival))
        counts = np.searchsorted(keys, _key(table.destination[leg], arrival + longest), side="right") - first
        while counts.sum() > MOST_ARCS:
            counts, self.complete = np.minimum(counts, counts.max() * 3 // 4), False
        source = np.repeat(np.arange(len(leg)), counts)
        target = order[np.arange(len(source)) - np.repeat(np.cumsum(counts) - counts - first, counts)]
        before, after = table.aircraft[leg[source]], table.aircraft[leg[target]]
        wait, changes = departure[target] - arrival[source], (before != after) & (before > 0) & (after > 0)
        facts = ConnectionFacts(table.destination[leg[source]], wait, changes, table.code)
        legal = probe.keeps(facts, profile.rules(Scope.CONNECTION), len(source))
        self._shortest_wait = int(wait[legal].min(initial=UNLIMITED))
        cost = wait * (profile["cost.per_connection_hour"] / HOUR) + changes * profile["cost.per_aircraft_change"]
        start = np.searchsorted(source[legal], np.arange(len(leg) + 1))
        return Connections(departure, arrival, start, target[legal].astype(np.int32), cost[legal])

    def _most_steps(self, longest_duty: int) -> int:
        steps = max(1, (longest_duty + self._shortest_wait) // (self.shortest_leg + self._shortest_wait))
        if (legs := self.profile["duty.max_legs"]) is not None:
            steps = min(steps, legs + self.profile["duty.max_deadheads"])
        return max(1, min(steps, MOST_LEGS_IN_DUTY))

    def thin(self, most: int) -> None:
        """Keep each leg's `most` best connections: its own aircraft's, then the soonest."""
        old, table = self.connections, self.timetable
        source = np.repeat(np.arange(len(old.departure)), np.diff(old.start))
        tail = table.aircraft[source % len(table)]
        keep = np.arange(len(source)) - old.start[source] < most
        keep |= (tail > 0) & (tail == table.aircraft[old.target % len(table)])
        start = np.searchsorted(source[keep], np.arange(len(old.start)))
        self.connections = old._replace(start=start, target=old.target[keep], cost=old.cost[keep])
        self.complete &= bool(keep.all())

    def _crews(self) -> list[Crew]:
        table = self.timetable
        capped = {quota.base for quota in self.problem.quotas if quota.per_credit_minute}
        duty = [probe.duty_limits(table, home, self.profile, self.width) for home in self.homes]
        groups: dict[tuple[object, ...], list[int]] = {}
        for number, base in enumerate(self.problem.bases):
            limits = duty[number].caps.tobytes(), duty[number].may_end.tobytes(), *self._pairing[number][1:3]
            groups.setdefault((*limits, base in capped and base), []).append(number)
        crews = []
        for bases in groups.values():
            homes = [self.homes[base] for base in bases]
            resting = [probe.rest_limits_by_leg(table, home, self.profile) for home in homes]
            pairing = self._pairing[bases[0]]
            most_duties = self._most_duties(pairing.duties, resting)
            rests, fine_rests = self._rests(bases, resting, most_duties)
            pairing_rules = max((self._pairing[base].left_over for base in bases), key=len)
            rules = resting[0].left_over, pairing_rules, most_duties, pairing.legs, fine_rests
            for fleet in np.unique(table.fleet[self.operable]):
                crews.append(Crew(bases, homes, table.fleet == fleet, duty[bases[0]], rests, *rules))
        return crews

    def _most_duties(self, allowed: int, resting: list[probe.RestLimits]) -> int:
        rest = min(int(limits.least.min()) for limits in resting)
        fitting = min(allowed, (self.longest_away + rest) // (self.shortest_leg + self.margin + rest))
        if not self.timetable.period:
            fitting = min(fitting, len(self.timetable))
        affordable = max(8, MOST_LAYER_CELLS // (len(self.timetable) * len(self.homes)))
        self.complete &= fitting <= affordable
        return max(1, min(fitting, affordable))

    def _rests(self, bases: list[int], resting: list[probe.RestLimits], most_duties: int) -> tuple[Rests, Rests]:
        """The rests with the quick layering of the completion bounds, and with the fine one."""
        table = self.timetable
        longest = min(self.longest_away, max(int(limits.most.max()) for limits in resting))
        leg, shift = self._unrolled(int((table.arrival - table.departure).max()) + self.margin + longest)
        report = table.departure[leg] + shift - self.profile["duty.briefing"]
        release = table.arrival + self.profile["duty.debriefing"]
        order, keys = _by_airport(table.origin[leg], report)
        earliest = np.array([release + limits.least for limits in resting])
        latest = np.array([release + np.minimum(limits.most, longest) for limits in resting])
        first = np.searchsorted(keys, _key(table.destination, earliest))
        end = np.maximum(first, np.searchsorted(keys, _key(table.destination, latest), side="right"))
        codes = np.array([self.homes[base].base for base in bases])[:, None]
        away = np.array([self._pairing[base].away for base in bases])
        slots = leg[order], order // len(table), report[order]
        offset = self.homes[bases[0]].clock.offset
        local = report[: len(table)] + offset, release + offset, leg[order], report[order] + offset
        days = calendar(table.origin, *local, table.period)
        layers = 1 + int((days.report_time + away - 1).max()) // DAY
        at_home = table.origin == codes, table.destination == codes
        by_duties = Rests(*slots, release, first, end, *at_home, away, days, 0, 1)
        by_days = by_duties._replace(day_layers=layers, duty_stride=0)
        quick = by_days if 0 < layers < most_duties else by_duties
        both_bind = layers > 0 and most_duties <= layers + 1 and (most_duties - 1) * longest > 1.2 * self.longest_away
        affordable = layers * most_duties * len(table) * len(bases) <= MOST_LAYER_CELLS
        return quick, by_days._replace(duty_stride=layers) if both_bind and affordable else quick


def _key(airport: Ints, minute: Ints) -> Ints:
    """Sorts by airport, then by time."""
    return (airport << 40) + minute


def _by_airport(airport: Ints, minute: Ints) -> tuple[Ints, Ints]:
    keys = _key(airport, minute)
    order = np.argsort(keys, kind="stable")
    return order, keys[order]
