"""Which locks still hold after an edit."""

from collections.abc import Sequence

from crewtui.workspace.difference import Difference
from crewtui.workspace.state import State
from models.domain.plan import Outline
from models.evaluate.check import Fault, check
from models.evaluate.side_rows import side_rows

Locks = tuple[tuple[Outline, ...], list[str]]  # those that hold, and a notice for each of the others


def _ids(outline: Outline) -> list[str]:
    return [entry.id for duty in outline.duties for entry in duty]


def _touched(state: State, before: State) -> list[Outline] | None:
    """The locks whose legs the edit has touched. None if it has added a lock, or changed what bears on them all."""
    if state.profile != before.profile or state.timetable.clocks != before.timetable.clocks:
        return None
    if state.locked is not before.locked and not set(map(id, state.locked)) <= set(map(id, before.locked)):
        return None
    legs = {leg.id for leg in Difference.between(before.timetable, state.timetable).gone}
    legs |= state.retracted - before.retracted
    return [outline for outline in state.locked if not legs.isdisjoint(_ids(outline))] if legs else []


def _notice(released: Outline, fault: Fault, state: State) -> str:
    legs = _ids(released)
    causes = [f"{leg} is retracted" for leg in legs if leg in state.retracted]
    causes += [f"{leg} is no longer in the schedule" for leg in legs if leg not in state.timetable.by_id]
    causes += ["another locked pairing operates one of its legs"] * (fault.rule == "leg_twice")
    return f"Released the lock on the pairing that starts with {legs[0]}: {[*causes, fault.message][0]}"


def legal_locks(state: State, before: State | None = None) -> Locks:
    """The locks that are legal together, preferring earlier ones, and a notice for each lock released.

    Those of the state `before` the edit are known to be.
    """
    if not state.locked or (touched := _touched(state, before) if before else None) == []:
        return state.locked, []
    if touched is None:
        locked, notices = _legal_together(state.locked, state)
    else:
        kept, notices = _legal_together(touched, state)
        released = set(map(id, touched)) - set(map(id, kept))
        locked = [outline for outline in state.locked if id(outline) not in released]
        if kept and len(side_rows(state.schedule, state.profile)):  # new times may use up more of a quota
            locked, further = _legal_together(locked, state)
            notices += further
    return tuple(locked) if notices else state.locked, notices


def _legal_together(outlines: Sequence[Outline], state: State) -> tuple[list[Outline], list[str]]:
    locked, notices = list(outlines), list[str]()
    while locked and (faults := check(locked, state.schedule, state.profile).faults):
        # A lock that is illegal in itself must not take a later one with it.
        own = {one.pairing: one for one in reversed(faults) if one.pairing is not None and one.rule != "leg_twice"}
        broken = own or {len(locked) - 1 if faults[0].pairing is None else faults[0].pairing: faults[0]}
        notices += [_notice(locked[place], fault, state) for place, fault in sorted(broken.items())]
        locked = [outline for place, outline in enumerate(locked) if place not in broken]
    return locked, notices
