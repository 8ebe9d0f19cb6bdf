"""What a change of the rules would do to a plan, in a sentence."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from crewtui.text import counted, money, some
from crewtui.workspace.needs import Needs
from models.domain.plan import Pairing
from models.domain.schedule import Schedule
from models.evaluate.check import amount_text, judge
from models.evaluate.effects import Effect, Effects
from models.rules import Entry, Profile

MOST_NAMED = 6
NO_PLAN = "There is no plan to try it on."


class Trial:
    """Tries drafts on one plan. It is slow on a large one, and may run in any one thread at a time."""

    def __init__(
        self, pairings: Sequence[Pairing | None], schedule: Schedule, profile: Profile, names: Sequence[str] = ()
    ) -> None:
        self._pairing_names = names or [f"P{number}" for number in range(1, len(pairings) + 1)]
        self._pairings, self._schedule, self._profile = pairings, schedule, profile
        self._effects = Effects(pairings, schedule, profile)

    def _names(self, places: Sequence[int]) -> str:
        return some((self._pairing_names[place] for place in places), MOST_NAMED)

    def _share(self, places: Sequence[int]) -> str:
        return f"{len(places):,} of {counted(len(self._pairings), 'pairing')}"

    def _breaking(self, places: Sequence[int]) -> str:
        if not places:
            return "No pairing of the plan breaks it."
        return f"{self._share(places)} {'breaks' if len(places) == 1 else 'break'} it: {self._names(places)}."

    def of_entry(self, entry: Entry) -> str:
        if not self._pairings:
            return NO_PLAN
        effect = self._effects.of(entry)
        if entry.kind == "quota":
            return self._of_quota(effect)
        if entry.kind == "rule":
            return self._breaking(effect.pairings)
        if not effect.pairings:
            return "No pairing of the plan would pay it."
        return f"{self._share(effect.pairings)} would pay {money(effect.cost)} in all: {self._names(effect.pairings)}."

    def _of_quota(self, effect: Effect) -> str:
        counting = f"It counts {self._share(effect.pairings)}."
        if (use := effect.use) is None:
            return f"{counting} It sets no limit on these dates."
        if not use.beyond:
            return f"{counting} The plan keeps it, with {use}."
        amount = amount_text(use.beyond, use.quota.unit) + " over all days" * bool(use.day)
        outcome = "breaks it" if use.is_hard else f"would pay {money(use.charge)}"
        return f"{counting} The plan {outcome}, with {use}; it misses by {amount}."

    @cached_property
    def _copy(self) -> Schedule:
        """A schedule remembers what it is under one profile, and the screen needs that to be the present one."""
        return replace(self._schedule)

    def of_profile(self, profile: Profile, is_outdated: Callable[[], bool]) -> str:
        """For a change that may bear on any rule or cost."""
        broken, change = [], 0.0
        for place, pairing in enumerate(self._pairings):
            if is_outdated():
                return ""
            if pairing:
                before, after = judge(pairing, self._schedule, self._profile), judge(pairing, self._copy, profile)
                broken += [place] * bool({one.rule for one in after.faults} - {one.rule for one in before.faults})
                change += after.pay.cost - before.pay.cost
        cost = f" Its cost changes by {money(change, signed=True)}." if money(change) != "0" else ""
        if not broken:
            return f"No pairing becomes illegal.{cost}" if self._pairings else NO_PLAN
        return f"{self._share(broken)} would become illegal: {self._names(broken)}.{cost}"

    def of_crewed(self, profile: Profile) -> str:
        needs = Needs.of(self._copy, profile)
        return f"{counted(needs.to_cover(), 'leg')} to cover, {len(needs.ride_only):,} ride-only."

    def of_condition(self, kind: str, text: str) -> str:
        """How often a condition on a kind of thing is true."""
        marker = Entry.read("penalty", {"name": "marker", "on": kind, "when": text, "cost": "1"})
        if not self._pairings:
            return ""
        effect = self._effects.of(marker)
        things = counted(round(effect.cost), kind, "duties" if kind == "duty" else "")
        return f"It is true of {things}" + ("." if kind == "pairing" else f", in {self._share(effect.pairings)}.")
