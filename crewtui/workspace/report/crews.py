"""Crews a day: how many of a base's pairings touch each day, and what its quotas allow."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from models.domain.schedule import DAY, Schedule
from models.evaluate.side_rows import Footprint, side_rows
from models.rules import Profile

Pool = tuple[tuple[str, ...], tuple[int, ...]]  # bases and trip lengths, as a quota names them; none means all


class CrewPlot(NamedTuple):
    """For each of the `days`: each plan's crews, and the limits, which are None where there is none."""

    bases: tuple[str, ...]
    lengths: tuple[int, ...]
    quotas: tuple[str, ...]  # the names of those that set its limits
    pool: str  # the bases that it shares a quota with, itself among them
    days: range
    crews: Mapping[str, Sequence[int]]
    at_most: Sequence[float | None]
    at_least: Sequence[float | None]

    @property
    def title(self) -> str:
        lengths = f", trips of {' or '.join(map(str, self.lengths))} days" if self.lengths else ""
        return (" + ".join(self.bases) or "All bases") + lengths

    @property
    def top(self) -> float:
        """The highest figure to be drawn."""
        counts = (count for crews in self.crews.values() for count in crews)
        return max(filter(None, (1, *counts, *self.at_most, *self.at_least)))

    def is_beyond(self, place: int, count: int) -> bool:
        most, least = self.at_most[place], self.at_least[place]
        return (most is not None and count > most) or (least is not None and count < least)

    def remark(self, plan: str) -> str:
        """As in: peak 40, at most 38, beyond on 2 days."""
        crews, parts = self.crews[plan], []
        for words, limits in (("at most", self.at_most), ("at least", self.at_least)):
            if known := sorted({limit for limit in limits if limit is not None}):
                parts.append(f"{words} {known[0]:,g}" + (f" to {known[-1]:,g}" if len(known) > 1 else ""))
        if beyond := sum(self.is_beyond(place, count) for place, count in enumerate(crews)):
            parts.append(f"{beyond:,} {'day' if beyond == 1 else 'days'} beyond")
        return ", ".join([f"peak {max(crews, default=0):,}", *parts])


def crews_by_day(footprints: Iterable[Footprint], cycle: int) -> Counter[int]:
    """`cycle` is the days after which the schedule repeats, or 0."""
    touched = (day for one in footprints for day in range(one.first_day, one.first_day + one.days))
    return Counter(day % cycle if cycle else day for day in touched)


def crew_plots(plans: Mapping[str, Sequence[Footprint]], schedule: Schedule, profile: Profile) -> list[CrewPlot]:
    """One for each base, and one for each other pool that a quota limits by the day. A pool precedes its bases."""
    cycle, everyone = schedule.period.minutes // DAY, [one for footprints in plans.values() for one in footprints]
    names: dict[Pool, dict[str, None]] = {((one.base,), ()): {} for one in everyone}
    limits: dict[tuple[Pool, int, int | None], float] = {}
    busy = set(crews_by_day(everyone, cycle))
    for key, quota, day, sign, most in side_rows(schedule, profile).rows:
        if day is not None:
            pool = tuple(sorted(quota.bases)), tuple(sorted(quota.lengths))
            names.setdefault(pool, {})[profile.label(key)] = None
            limits[pool, sign, day] = min(most, limits.get((pool, sign, day), most))
            busy.update([day] * (sign < 0))
    if not busy:
        return []
    if len({one.base for one in everyone}) > 1:
        names.setdefault(((), ()), {})
    days = range(cycle) if cycle else range(min(busy), max(busy) + 1)

    def pools_with(pool: Pool) -> list[Pool]:
        return [other for other in names if len(other[0]) > 1 == len(pool[0]) and pool[0][0] in other[0]]

    def plot(pool: Pool) -> CrewPlot:
        bases, lengths = pool
        crews = {}
        for plan, footprints in plans.items():
            counted = (x for x in footprints if x.base in (bases or [x.base]) and x.days in (lengths or [x.days]))
            by_day = crews_by_day(counted, cycle)
            crews[plan] = [by_day[day] for day in days]
        most, least = ([limits.get((pool, sign, day)) for day in days] for sign in (1, -1))
        shared = " + ".join(min(pools_with(pool), default=((), ()))[0])
        floors = [None if limit is None else -limit for limit in least]
        return CrewPlot(bases, lengths, tuple(names[pool]), shared, days, crews, most, floors)

    def place(pool: Pool) -> tuple[object, ...]:
        return min(pools_with(pool), default=pool)[0], -len(pool[0]), pool

    return [plot(pool) for pool in sorted(names, key=place)]
