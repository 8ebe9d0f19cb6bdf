"""Which locks still hold after an edit."""

from crewtui.workspace.difference import Difference
from crewtui.workspace.state import State
from models.domain.plan import Outline
from models.evaluate.check import Fault, check


def _ids(outline: Outline) -> list[str]:
    return [entry.id for duty in outline.duties for entry in duty]


def _are_untouched(state: State, before: State) -> bool:
    """Whether the edit has left alone the locks, their legs and the rules."""
    if state.profile != before.profile or state.timetable.clocks != before.timetable.clocks:
        return False
    if state.locked is not before.locked and not set(state.locked) <= set(before.locked):
        return False
    touched = {leg.id for leg in Difference.between(before.timetable, state.timetable).gone}
    touched |= state.retracted - before.retracted
    return not any(entry.id in touched for outline in state.locked for duty in outline.duties for entry in duty)


def _notice(released: Outline, fault: Fault, state: State) -> str:
    legs = _ids(released)
    causes = [f"{leg} is retracted" for leg in legs if leg in state.retracted]
    causes += [f"{leg} is no longer in the schedule" for leg in legs if leg not in state.timetable.by_id]
    causes += ["another locked pairing operates one of its legs"] * (fault.rule == "leg_twice")
    return f"Released the lock on the pairing that starts with {legs[0]}: {[*causes, fault.message][0]}"


def legal_locks(state: State, before: State | None = None) -> tuple[tuple[Outline, ...], list[str]]:
    """The locks that are legal together, preferring earlier ones, and a notice for each lock released.

    Those of the state `before` the edit are known to be.
    """
    if not state.locked or (before and _are_untouched(state, before)):
        return state.locked, []
    locked, notices, legs = list(state.locked), [], state.timetable.by_id
    named = {leg for outline in locked for leg in _ids(outline)} - state.retracted
    schedule = state.timetable.with_legs(legs[leg] for leg in named if leg in legs)  # no other leg bears on them
    while locked and (faults := check(locked, schedule, state.profile).faults):
        # A lock that is illegal in itself must not take a later one with it.
        own = {one.pairing: one for one in reversed(faults) if one.pairing is not None and one.rule != "leg_twice"}
        broken = own or {len(locked) - 1 if faults[0].pairing is None else faults[0].pairing: faults[0]}
        notices += [_notice(locked[place], fault, state) for place, fault in sorted(broken.items())]
        locked = [outline for place, outline in enumerate(locked) if place not in broken]
    return tuple(locked) if notices else state.locked, notices
