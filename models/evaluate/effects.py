"""What one entry does to a plan, and how much of each quota a plan uses."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from math import inf
from typing import NamedTuple

from models.domain.plan import ROUNDING, Pairing
from models.domain.schedule import Period, Schedule
from models.evaluate.check import amount_text, judge
from models.evaluate.facts import home_of, pairing_facts
from models.evaluate.listings import own_columns
from models.evaluate.side_rows import SideRows, rows_of, side_rows
from models.rules import Entry, Profile, Scope
from models.rules.constraints import Conditions
from models.rules.facts import PairingFacts
from models.rules.limits import Quota
from models.rules.trees.evaluation import NUMBERS, Program
from models.rules.written import charge_of, constraint_of, quota_of


class QuotaUse(NamedTuple):
    """A plan's use of a quota against the limit that it is closest to, or furthest beyond, on the `day` of that."""

    key: str
    quota: Quota
    used: float
    limit: float
    is_floor: bool
    day: str  # a date or a weekday; empty unless it counts by the day
    beyond: float  # summed over its limits and days

    @property
    def is_hard(self) -> bool:
        return self.quota.cost == inf

    @property
    def charge(self) -> float:
        return 0.0 if self.is_hard else self.beyond * self.quota.cost

    def __str__(self) -> str:
        used, limit = (amount_text(amount, self.quota.unit) for amount in (self.used, self.limit))
        return f"{used} of {'at least ' * self.is_floor}{limit}" + (f" on {self.day}" if self.day else "")


class Effect(NamedTuple):
    """The `pairings`, by their places in the plan, that break a rule, pay a penalty, or count towards a quota."""

    pairings: tuple[int, ...]
    cost: float = 0.0  # what a penalty or a soft quota adds
    use: QuotaUse | None = None


def uses_in(rows: SideRows, room: Sequence[float]) -> list[QuotaUse]:
    """For a plan that leaves so much room in each row."""
    uses = []
    for _, group in groupby(zip(rows.rows, room, strict=True), lambda one: one[0][:2]):
        limits = list(group)
        row, left = min(limits, key=lambda one: one[1])
        beyond = sum(-spare for _, spare in limits if spare < -ROUNDING)
        day = rows.calendar.name(row.day)
        uses.append(QuotaUse(row.key, row.quota, abs(row.most - left), abs(row.most), row.sign < 0, day, beyond))
    return uses


def quota_uses(pairings: Iterable[Pairing | None], schedule: Schedule, profile: Profile) -> list[QuotaUse]:
    """One for each quota in force, those of `[plan]` among them."""
    footprints = (judge(pairing, schedule, profile).footprint for pairing in pairings if pairing)
    rows = side_rows(schedule, profile)
    return uses_in(rows, rows.room(footprints))


class Effects:
    """Tries entries on a plan. It keeps the plan's facts, so that each further try is quick."""

    def __init__(self, pairings: Sequence[Pairing | None], schedule: Schedule, profile: Profile) -> None:
        self.schedule, self.profile = schedule, profile
        self._pairings = {place: pairing for place, pairing in enumerate(pairings) if pairing}

    def of(self, entry: Entry) -> Effect:
        """As if it were in force; it need not be in the profile. A mistake in it raises `ProfileError`."""
        if entry.kind == "quota":
            return self._of_quota(entry)
        vocabulary = self.profile.vocabulary(own_columns(self.schedule), self.schedule.period is not Period.DAILY)
        things = {place: facts.things(Scope(entry["on"])) for place, facts in self._facts.items()}
        if entry.kind == "rule":
            rule = Conditions.of([constraint_of(entry, vocabulary)])
            return Effect(tuple(place for place, some in things.items() if not all(rule.hold(one) for one, _ in some)))
        cost = Program([charge_of(entry, vocabulary).cost])
        paid = {place: sum(cost.run(NUMBERS, one)[0] for one, _ in some) for place, some in things.items()}
        return Effect(tuple(place for place, amount in paid.items() if amount > 0), round(sum(paid.values()), 6))

    def _of_quota(self, entry: Entry) -> Effect:
        quota = quota_of(entry)
        footprints = {place: judge(one, self.schedule, self.profile).footprint for place, one in self._pairings.items()}
        counted = tuple(place for place, one in footprints.items() if quota.counts(one.base, one.days))
        rows = rows_of([(entry.key, quota)], self.schedule, self.profile)
        uses = uses_in(rows, rows.room(footprints.values()))
        return Effect(counted, uses[0].charge, uses[0]) if uses else Effect(counted)

    @cached_property
    def _facts(self) -> dict[int, PairingFacts]:
        return {
            place: pairing_facts(pairing, home_of(pairing.base, self.schedule, self.profile))
            for place, pairing in self._pairings.items()
        }
