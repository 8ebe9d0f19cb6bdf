"""What has been flown by now, and the start of the next month."""

from collections.abc import Iterable
from dataclasses import replace

from crewtui.workspace.state import State
from crewtui.workspace.versions import Version
from models.domain.errors import InputError
from models.domain.lineage import Earlier
from models.domain.plan import Outline, Pairing, Plan
from models.domain.schedule import DAY, Leg, Schedule
from models.rules.kinds import day_number


def is_over(pairing: Pairing | None, now: int | None) -> bool:
    """Whether its last leg has left."""
    return now is not None and pairing is not None and pairing.duties[-1][-1].departure < now


def under_way(pairings: Iterable[Pairing | None], now: int) -> int:
    """How many crews have left their base, and are not back."""
    return sum(one.departure < now and not _is_home(one, now) for one in pairings if one)


def crews(state: State) -> list[tuple[str, Pairing]]:
    """The named pairings of the plan on show. Those of an opened plan that name unknown legs are left out."""
    if review := state.review:
        return [(name, one) for name, one in zip(review.names, review.report.pairings, strict=True) if one]
    return state.plan.crews if state.plan else []


def require_same_past(outlines: Iterable[Outline], state: State) -> None:
    """A pairing that is to be locked may have past legs only if one crew has flown just those."""
    pairings = filter(None, (outline.resolve(state.timetable) for outline in outlines))
    if wanted := [flown for pairing in pairings if (flown := pairing.before(state.now))]:
        starts = {flown.departure for flown in wanted}
        known = {pairing.before(state.now) for _, pairing in crews(state) if pairing.departure in starts}
        if first := next((flown.duties[0][0].leg.id for flown in wanted if flown not in known), None):
            raise InputError(f"This pairing would change the past: it starts with {first}, and no crew has flown it so")


def with_names_of(state: State, plan: Plan) -> Plan:
    """For a plan from elsewhere: a pairing that the state has too keeps its name, and the others get new ones."""
    earlier = Earlier(state.origin or (), plan.period, state.last_number)
    return replace(plan, names=earlier.names_for(plan.pairings), last_number=earlier.last_number)


def _is_home(pairing: Pairing, now: int) -> bool:
    return pairing.arrival <= now and pairing.duties[-1][-1].leg.destination == pairing.base


def carried_in(state: State, schedule: Schedule) -> tuple[State, list[str]]:
    """The work for the next month's schedule, and notices. Of the earlier legs, only those of trips under way stay."""
    if (now := state.now) is None:
        raise InputError("a carry-in needs the time at which the new month starts")
    ongoing = [(name, one) for name, one in crews(state) if not _is_home(one, now)]
    needed = {segment.leg.id for _, one in ongoing if one.departure < now for segment in one.segments}
    version = Version.of(state, schedule)
    missing: list[Leg] = [*version.spared, *version.dropped]
    spared = [leg for leg in missing if leg.id in needed]
    version = replace(version, spared=spared, dropped=[leg for leg in missing if leg.id not in needed])
    listed = {before.id for before, _ in version.matches}
    # A trip that ended before now stays if the new file has its legs, or they would look unflown.
    ended = [(name, one) for name, one in crews(state) if all(segment.leg.id in listed for segment in one.segments)]
    kept = dict([*ongoing, *ended])
    plan = Plan(schedule.period, (), tuple(kept.values()), (0.0,) * len(kept), (), 0, 0, names=tuple(kept))
    state = version.applied_to(replace(state, plan=plan, review=None, spent_number=state.last_number))
    state = replace(
        state,
        locked=tuple(one for one in state.locked if not one.unknown_legs(state.timetable)),
        forbidden=tuple(one for one in state.forbidden if not one.unknown_legs(state.timetable)),
    )
    last = (state.profile["plan.dates"] or "").partition("..")[2]
    if not last or day_number(last) * DAY >= now:
        return state, []
    lifted = replace(state, profile=state.profile.with_value("plan.dates", None))
    return lifted, [f"Lifted plan.dates, which ended on {last}"]
