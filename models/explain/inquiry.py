"""From a leg to its explanation. Each step is taken only if the quicker ones before it leave the question open."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from math import floor
from time import monotonic
from typing import NamedTuple

from models.domain.errors import InputError
from models.domain.lineage import Earlier
from models.domain.plan import Pairing, Plan
from models.domain.progress import Budget
from models.domain.schedule import Leg, Schedule
from models.evaluate.check import judge, on_schedule
from models.evaluate.duty_states import duty_states, has_states
from models.evaluate.listings import Demand
from models.evaluate.packing import Packing
from models.evaluate.problem import Problem
from models.explain.changes import changes_for, room_for
from models.explain.explanation import Change, Explanation, applied, itinerary
from models.explain.nearby import nearby_legs
from models.reach.advice import unchosen_bases
from models.reach.uncovered import Cause, obstacles
from models.reach.witness import Finding, find_pairing
from models.rules import Profile
from models.solve import Pairings, pose, with_past

TIME_LIMIT = 2.5
SEARCH_SHARE, CHANGE_SHARE = 0.25, 0.6  # of the time that is left at each step


class Remedy(NamedTuple):
    """What the model around the leg found. The checker has passed `pairing` under the `changes`."""

    pairing: Pairing | None = None
    changes: tuple[Change, ...] = ()
    smallest: bool = False
    blocking: tuple[str, ...] = ()
    scope: str = ""


def explain(
    leg_id: str,
    schedule: Schedule,
    profile: Profile,
    plan: Pairings | None = None,
    *,
    locked: Pairings = (),
    forbidden: Pairings = (),
    freeze: int | None = None,
    time_limit: float = TIME_LIMIT,
    stop: Callable[[], bool] | None = None,
) -> Explanation:
    """Why no pairing, or none of `plan`, operates a leg."""
    hand = {"locked": locked, "forbidden": forbidden}
    return next(explain_all([leg_id], schedule, profile, plan, freeze=freeze, time_limit=time_limit, stop=stop, **hand))


def explain_all(
    leg_ids: Iterable[str],
    schedule: Schedule,
    profile: Profile,
    plan: Pairings | None = None,
    *,
    locked: Pairings = (),
    forbidden: Pairings = (),
    freeze: int | None = None,
    time_limit: float = TIME_LIMIT,
    stop: Callable[[], bool] | None = None,
) -> Iterator[Explanation]:
    """An explanation for each leg, as it is found. Each may take `time_limit` seconds. A `Plan` brings its freeze."""
    earlier = Earlier(() if plan is None else plan, schedule.period)
    freeze = plan.freeze if freeze is None and isinstance(plan, Plan) else freeze
    problem, _ = with_past(pose(schedule, profile, locked, forbidden, freeze), earlier)
    pairings = None if plan is None else _on_schedule(earlier, schedule)
    for leg_id in leg_ids:
        if leg_id not in schedule.by_id:
            near = get_close_matches(leg_id, schedule.by_id, n=1)
            raise InputError(f"no leg has the id {leg_id}" + (f"; did you mean {near[0]}?" if near else ""))
        budget = Budget(monotonic() + time_limit, stop or (lambda: False))
        yield Inquiry(problem, schedule.by_id[leg_id], pairings, budget).explanation()


def _on_schedule(plan: Earlier, schedule: Schedule) -> dict[str, Pairing]:
    resolved = zip(plan.names, (on_schedule(one, schedule) for one in plan.pairings), strict=True)
    return {name: pairing for name, pairing in resolved if pairing}


class Inquiry:
    def __init__(self, problem: Problem, leg: Leg, plan: dict[str, Pairing] | None, budget: Budget) -> None:
        self.problem, self.leg, self.plan, self.budget = problem, leg, plan, budget
        self.schedule, self.profile = problem.schedule, problem.profile
        self.obstacles = obstacles(problem)
        self.bases = sorted(
            self.obstacles.bases_in_reach(leg), key=lambda base: base not in (leg.origin, leg.destination)
        )

    def explanation(self) -> Explanation:
        leg = self.leg
        for name, pairing in (self.plan or {}).items():
            if leg.id in pairing.operated:
                return self._showing(Explanation(leg.id, Cause.COVERED, f"covered by pairing {name}"), pairing)
        if (demand := self.problem.demand(leg)) is not Demand.MUST:
            return Explanation(leg.id, Cause.NO_NEED, f"{Cause.NO_NEED}: {self._why_no_need(demand)}")
        if self.problem.is_past(leg.departure):
            return Explanation(leg.id, Cause.NO_NEED, f"{Cause.NO_NEED}: it left before the freeze")
        obstacle = self.obstacles.of(leg)
        if obstacle and obstacle.cause is not Cause.RULES:
            details = ["No change of a limit would help. It needs another flight, or another base."]
            others = unchosen_bases(self.problem, [leg.id], self.budget)
            details += [f"A crew based at {base} could operate it." for base in others]
            return Explanation(leg.id, obstacle.cause, f"{obstacle.cause}: {obstacle.text}", details=tuple(details))
        finding = Finding(None, True) if obstacle else self._search(frozenset())
        if finding.pairing:
            return self._coverable(finding.pairing)
        remedy = self._remedy(frozenset(), blame=True)
        if remedy.pairing and not remedy.changes:
            return self._coverable(remedy.pairing)
        return self._blocked(remedy, finding.settled, obstacle.text if obstacle else "")

    def _why_no_need(self, demand: Demand) -> str:
        if demand is Demand.MAY:
            return f"it departs outside plan.dates = {self.profile['plan.dates']}, so a plan may leave it"
        why = "the flights mark it ride-only" if self.leg.ride_only else f"crewed = {self.profile['crewed']} is false"
        return f"{why}, so it can only be ridden"

    def _search(self, taken: frozenset[str]) -> Finding:
        budget = self.budget.within(SEARCH_SHARE * self.budget.left)
        return find_pairing(self.problem, self.obstacles.timetable, self.leg, self.bases, taken, budget)

    def _remedy(self, taken: frozenset[str], blame: bool) -> Remedy:
        around = nearby_legs(self.problem, self.obstacles.timetable, self.leg, self.bases)
        if around is None or self.budget.spent:
            return Remedy()
        from models.explain.model import AroundModel

        model = AroundModel(self.problem, around, self.leg, taken)
        attempt = model.smallest_change(self.budget.within((CHANGE_SHARE if blame else 1) * self.budget.left))
        if (pairing := attempt.pairing) is None:
            return Remedy()
        changes = changes_for(pairing, self.schedule, self.profile)
        if judge(pairing, self.schedule, applied(changes, self.profile)).faults:
            return Remedy()
        blocking = model.blocking_rules([attempt.broken], self.budget) if blame else None
        scope = (
            f"pairings of up to {model.rows} duties of {model.columns} legs among the {len(around.segments)} nearest"
        )
        return Remedy(pairing, tuple(changes), attempt.proved, tuple(blocking or ()), scope)

    def _blocked(self, remedy: Remedy, proved: bool, obstacle: str) -> Explanation:
        """`proved` is that no legal pairing operates the leg, the forbidden ones apart."""
        if not proved and not remedy.blocking:
            cause, summary = Cause.UNKNOWN, f"{Cause.UNKNOWN}: no pairing was found in time, but one may exist"
        else:
            cause = Cause.RULES
            summary = f"{'' if proved else 'probably '}blocked by {_listed(remedy.blocking) or 'the rules'}"
        details = [f"{obstacle[0].upper()}{obstacle[1:]}."] if obstacle else []
        if not proved:
            details.append("The search of the whole schedule did not finish, so a legal pairing is not ruled out.")
        elif not obstacle:
            terms = ["is not forbidden"] * bool(self.problem.forbidden)
            terms += ["keeps the past"] * (self.problem.freeze is not None)
            details.append(f"No legal pairing{f' that {_listed(tuple(terms))}' * bool(terms)} operates it.")
        details += self._edge_note()
        if remedy.blocking:
            several = len(remedy.blocking) > 1
            details += ["", "These rules block it together:" if several else "This rule blocks it:"]
            details += [f"  {key} = {_shortened(self.profile.text(key) or 'none')}" for key in remedy.blocking]
        explanation = Explanation(self.leg.id, cause, summary, proved, remedy.blocking, details=tuple(details))
        if not remedy.pairing:
            return replace(explanation, details=(*details, "No change that would let it be flown was found."))
        heading = "The smallest change" if remedy.smallest else "A change"
        explanation = self._showing(explanation, remedy.pairing, remedy.changes, f"{heading} that lets it be flown:")
        explanation = replace(explanation, details=(*explanation.details, *self._over_the_tables(remedy.pairing)))
        if remedy.blocking or remedy.smallest:
            return replace(explanation, details=(*explanation.details, "", f"This compares the {remedy.scope} legs."))
        return explanation

    def _over_the_tables(self, pairing: Pairing) -> Iterator[str]:
        if has_states(self.profile):
            for number, duty in enumerate(duty_states(pairing, self.schedule, self.profile), 1):
                if duty.limit is not None and duty.flight_duty > duty.limit:
                    yield f"In duty {number} the crew is {duty}."

    def _edge_note(self) -> list[str]:
        if self.schedule.period.minutes:
            return []
        (first, last), wait = self.obstacles.dates, self.obstacles.timetable.longest_stop
        if self.leg.origin not in self.problem.bases and self.leg.departure - wait < first:
            return [f"A flight from before the schedule's first date might bring a crew to {self.leg.origin}."]
        if self.leg.destination not in self.problem.bases and self.leg.arrival + wait > last:
            return [f"A flight after the schedule's last date might take the crew from {self.leg.destination}."]
        return []

    def _coverable(self, pairing: Pairing) -> Explanation:
        if pairing in self.problem.forbidden:
            summary = f"{Cause.CROWDED}: a legal pairing operates it, but that pairing is forbidden"
            return self._showing(Explanation(self.leg.id, Cause.CROWDED, summary), pairing)
        if self.plan is None:
            return self._showing(Explanation(self.leg.id, Cause.COVERABLE, "a legal pairing operates it"), pairing)
        holders = {leg: name for name, other in self.plan.items() for leg in other.operated}
        if not (clashes := [leg for leg in pairing.operated if leg in holders]):
            return self._left_out(pairing)
        if beside := self._search(frozenset(holders)).pairing:
            return self._left_out(beside)
        summary = f"{Cause.CROWDED} by other legs: a legal pairing operates it, but needs legs that the plan has used"
        uses = [f"Pairing {holders[leg]} of the plan operates {leg}." for leg in clashes]
        explanation = self._showing(Explanation(self.leg.id, Cause.CROWDED, summary), pairing)
        explanation = replace(explanation, details=(*explanation.details, *uses))
        remedy = self._remedy(frozenset(holders), blame=False)
        if not remedy.pairing or remedy.pairing in self.problem.forbidden:
            return explanation
        if not remedy.changes:
            return self._left_out(remedy.pairing)
        changes = [*remedy.changes, *self._plan_changes(remedy.pairing)]
        return self._showing(explanation, remedy.pairing, changes, "A change that adds it to the plan as it stands:")

    def _left_out(self, pairing: Pairing) -> Explanation:
        """A legal pairing is at hand that takes no leg from the plan."""
        changes = self._plan_changes(pairing)
        if limits := tuple(dict.fromkeys(filter(None, map(_quota_of, changes)))):
            summary = f"{Cause.CROWDED} by {_listed(limits)}: the plan has no room for another pairing"
        elif changes:
            summary = f"{Cause.CROWDED} by cost: this pairing costs no less than leaving its legs uncovered"
        else:
            summary = "a legal pairing can be added to the plan as it stands; a longer solve would take it"
        explanation = Explanation(self.leg.id, Cause.CROWDED if changes else Cause.COVERABLE, summary, rules=limits)
        return self._showing(explanation, pairing, changes, "A change that adds it to the plan as it stands:")

    def _plan_changes(self, pairing: Pairing) -> list[Change]:
        """What makes room for one more pairing, and makes it worth its cost."""
        footprints = [self.problem.judge(one).footprint for one in [*(self.plan or {}).values(), pairing]]
        changes = room_for(footprints, self.problem.schedule, self.profile)
        rows = self.problem.side_rows
        charge = Packing(rows, rows.room(footprints[:-1])).further_charge(self.problem.usage(pairing))
        cost = self.problem.judge(pairing).pay.cost + charge
        if (each := cost / len(self.problem.needed.intersection(pairing.operated))) >= self.problem.penalty:
            changes.append(Change("cost.per_uncovered_leg", str(floor(each) + 1), f"{self.problem.penalty:.15g}"))
        return changes

    def _showing(
        self, explanation: Explanation, pairing: Pairing, changes: Iterable[Change] = (), heading: str = ""
    ) -> Explanation:
        changes, details = tuple(changes), list(explanation.details)
        if changes:
            details += ["", heading, *(f"  {change}" for change in changes)]
        verb = "would then fly" if changes else "flies" if explanation.cause is Cause.COVERED else "could fly"
        details += ["", f"This pairing from {pairing.base} {verb} it:", *itinerary(pairing, self.schedule)]
        return replace(explanation, changes=changes, pairing=pairing, details=tuple(details))


def _quota_of(change: Change) -> str:
    """The key of the quota that a change raises; empty if it raises none."""
    found = re.match(r"plan\.\w+|quota\..+(?=\.at_most)", change.key)
    return found[0] if found else ""


def _listed(names: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _shortened(text: str, most: int = 72) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
