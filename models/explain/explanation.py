"""The answer to "why not?", and legs grouped by their answers."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from models.domain.plan import Pairing, Plan
from models.domain.schedule import DAY, Period, Schedule, clock_text, to_datetime
from models.reach.uncovered import Cause
from models.rules import Profile


class Change(NamedTuple):
    """A key, or a row of a table, with its new value and its old one as `Profile.with_text` reads them."""

    key: str
    text: str
    before: str

    def __str__(self) -> str:
        return f"{self.key} = {self.text} (now {self.before})"


def applied(changes: Iterable[Change], profile: Profile) -> Profile:
    for change in changes:
        profile = profile.with_text(change.key, change.text)
    return profile


@dataclass(frozen=True)
class Explanation:
    """`pairing` operates the leg, and the checker has passed it under the `changes`, which go together.

    `proved` is about the cause, and holds for the whole schedule. That the `rules` are enough to block the leg and
    that no smaller change would do is known only for the legs around it, as `details` then says.
    """

    leg: str
    cause: Cause
    summary: str
    proved: bool = True
    rules: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    pairing: Pairing | None = None
    details: tuple[str, ...] = ()

    @property
    def lines(self) -> tuple[str, ...]:
        return (f"Leg {self.leg}: {self.summary}.", *self.details)

    def applied(self, profile: Profile) -> Profile:
        return applied(self.changes, profile)

    def to_json(self, period: Period) -> dict[str, Any]:
        outline = self.pairing and self.pairing.outline(period)
        return {
            "id": self.leg,
            "cause": self.cause.name.lower(),
            "summary": self.summary,
            "proved": self.proved,
            "rules": list(self.rules),
            "changes": [{"key": c.key, "value": c.text, "before": c.before} for c in self.changes],
            "pairing": outline
            and {"base": outline.base, "duties": [{"legs": [e._asdict() for e in duty]} for duty in outline.duties]},
            "text": list(self.lines),
        }


class Group(NamedTuple):
    heading: str
    cause: Cause
    legs: tuple[str, ...]


def grouped(explanations: Iterable[Explanation]) -> list[Group]:
    """The legs that share a cause and the rules to blame, the largest group first."""
    legs: dict[tuple[str, Cause], list[str]] = defaultdict(list)
    for one in explanations:
        keys = one.rules or [change.key for change in one.changes]
        legs[f"{one.cause}: {', '.join(keys)}" if keys else str(one.cause), one.cause].append(one.leg)
    return _groups(legs)


def grouped_by_reason(plan: Plan) -> list[Group]:
    """The same at no cost, from the reasons that the plan came with."""
    legs: dict[tuple[str, Cause], list[str]] = defaultdict(list)
    for leg, reason in plan.uncovered:
        cause = next((cause for cause in Cause if reason.startswith(f"{cause}:")), Cause.UNKNOWN)
        key = re.search(r"(?:; | breaks )(\w+\..+?)(?: is \d+:\d\d)?$", reason)
        legs[f"{cause}: {key[1]}" if key else str(cause), cause].append(leg)
    return _groups(legs)


def _groups(legs: dict[tuple[str, Cause], list[str]]) -> list[Group]:
    return sorted((Group(*key, tuple(ids)) for key, ids in legs.items()), key=lambda group: -len(group.legs))


def itinerary(pairing: Pairing, schedule: Schedule) -> Iterator[str]:
    """A line for each leg, on the base's clock, with the day at the start of each duty."""
    local = schedule.clock(pairing.base).local
    width = max(len(segment.leg.id) for segment in pairing.segments)
    for duty in pairing.duties:
        start = local(duty[0].departure)
        number = start // DAY - local(pairing.departure) // DAY + 1
        day = f"{to_datetime(start):%Y-%m-%d}" if schedule.period is Period.DATED else f"day {number}"
        for segment in duty:
            leg, times = segment.leg, f"{clock_text(local(segment.departure))}–{clock_text(local(segment.arrival))}"
            yield f"  {day}  {leg.id:{width}}  {leg.origin} {times} {leg.destination}{'  deadhead' * segment.deadhead}"
            day = " " * len(day)
