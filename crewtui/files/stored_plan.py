"""A plan as a file holds it, and its fit to a schedule."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple, TypeVar, cast

from crewtui.text import shown_minute
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline, Outlines
from models.domain.schedule import DAY, HOUR, Leg, Period, Schedule
from models.evaluate.moments import parse_freeze
from models.rules import Profile

Given = TypeVar("Given")
Place = tuple[int, int, int]  # of a pairing, its duty and its leg, from 0
_NUMBER = re.compile(r"[+-]?\d{1,30}(?:[.,]\d{0,30})?(?:[Ee][+-]?\d{1,3})?", re.ASCII)
_TIME_OF_DAY = re.compile(r"(\d\d?):(\d\d)(?::\d\d)? *([AP]M)?", re.IGNORECASE | re.ASCII)


class Clue(NamedTuple):
    """What a row says about its leg beside the id."""

    origin: str
    destination: str
    departure: str


class StoredPlan(Outlines):
    """The named pairings, and then what the `stranded` crews have flown."""

    source = "plan"  # for messages
    freeze = ""  # as it is written
    stranded: Mapping[int, str] = {}  # their places, and the reasons
    clues: Mapping[Place, Clue] | None = None  # only of a CSV file


def as_number(text: str) -> Decimal | None:
    """The number that a spreadsheet would take a cell for."""
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def freeze_of(plan: object, schedule: Schedule, profile: Profile) -> int | None:
    """The freeze that a plan was stored with. A spreadsheet may have rewritten that of a CSV file beyond reading."""
    if isinstance(plan, StoredPlan) and plan.freeze and schedule.period is Period.DATED:
        try:
            return parse_freeze(plan.freeze, schedule, profile)
        except InputError as error:
            if plan.clues is None:
                raise InputError(f"{plan.source}: {error}") from None
    return None


def stranded_in(plan: object) -> Mapping[int, str]:
    return plan.stranded if isinstance(plan, StoredPlan) else {}


def matched(plan: Given, schedule: Schedule) -> Given:
    """A stored plan with the schedule's own ids for those that became numbers: 058 for 58, and 7 for 7.0.

    An id that could mean several legs is left as it is. Anything but a stored plan passes unchanged.
    """
    if not isinstance(plan, StoredPlan):
        return plan
    if all(as_number(entry.id) is None for outline in plan for duty in outline.duties for entry in duty):
        return plan
    by_number: dict[Decimal | None, list[Leg]] = {}
    for leg in schedule.legs:
        if (number := as_number(leg.id)) is not None:
            by_number.setdefault(number, []).append(leg)

    def fitted(entry: NamedLeg, place: Place) -> NamedLeg:
        legs = by_number.get(as_number(entry.id), [])
        if plan.clues and (clue := plan.clues.get(place)):
            legs = _fitting(legs, clue, schedule)
        elif entry.id in schedule.by_id:
            return entry
        return entry._replace(id=legs[0].id) if len(legs) == 1 else entry

    def rewritten(outline: Outline, count: int) -> Outline:
        duties = (tuple(fitted(x, (count, d, n)) for n, x in enumerate(duty)) for d, duty in enumerate(outline.duties))
        return Outline(outline.base, tuple(duties)).named(outline.name)

    made = StoredPlan(rewritten(outline, count) for count, outline in enumerate(plan))
    vars(made).update(vars(plan))
    return cast(Given, made)


def _fitting(legs: list[Leg], clue: Clue, schedule: Schedule) -> list[Leg]:
    """Those on the row's route; and of several, those at its time of day."""
    legs = [leg for leg in legs if clue.origin in ("", leg.origin) and clue.destination in ("", leg.destination)]
    if len(legs) > 1 and (time := _TIME_OF_DAY.search(clue.departure)):
        hour = int(time[1]) % 12 + 12 * (time[3].upper() == "PM") if time[3] else int(time[1])
        minute = hour * HOUR + int(time[2])
        return [leg for leg in legs if shown_minute(leg.departure, leg.origin, schedule) % DAY == minute]
    return legs
