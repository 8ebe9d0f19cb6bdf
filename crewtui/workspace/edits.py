"""Edits, as functions from one state to the next."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from crewtui.workspace.state import State
from models.domain.errors import InputError
from models.domain.plan import Outline
from models.domain.schedule import DAY, Leg, Period, Schedule


def add_legs(state: State, legs: Iterable[Leg]) -> State:
    legs = list(legs)
    if taken := [leg.id for leg in legs if leg.id in state.timetable.by_id]:
        raise InputError(f"two legs have the id {taken[0]}")
    return replace_legs(state, legs)


def replace_legs(state: State, legs: Iterable[Leg]) -> State:
    """Put each leg in the place of the one with its id."""
    return replace(state, timetable=state.timetable.edited(legs))


def shifted(leg: Leg, minutes: int, schedule: Schedule) -> Leg:
    """The leg so many minutes later. A periodic one stays within the period on its airport's clock."""
    if period := schedule.period.minutes:
        minutes -= schedule.clock(leg.origin).local(leg.departure + minutes) // period * period
    return leg._replace(departure=leg.departure + minutes, arrival=leg.arrival + minutes)


def shift_legs(state: State, ids: Iterable[str], minutes: int) -> State:
    return replace_legs(state, (shifted(state.timetable.by_id[name], minutes, state.timetable) for name in ids))


def duplicate_of(leg: Leg, schedule: Schedule) -> Leg:
    """The same flight on the next day, or again on the same day where all days are alike."""
    return leg if schedule.period is Period.DAILY else shifted(leg, DAY, schedule)


def return_of(leg: Leg, schedule: Schedule, turnaround: int) -> Leg:
    """The flight back, with the next flight number."""
    stem = leg.flight.rstrip("0123456789")
    digits = leg.flight[len(stem) :]
    flight = f"{stem}{int(digits) + 1:0{len(digits)}}" if 0 < len(digits) < 10 else ""
    back = leg._replace(origin=leg.destination, destination=leg.origin, flight=flight)
    return shifted(back, leg.duration + turnaround, schedule)


def retract(state: State, ids: Collection[str]) -> State:
    return replace(state, retracted=state.retracted | set(ids))


def restore(state: State, ids: Collection[str]) -> State:
    return replace(state, retracted=state.retracted - set(ids))


def with_timetable(state: State, timetable: Schedule) -> State:
    """Replace all legs. If the period changes, the plan and the locks are dropped, as they cannot be repaired."""
    state = replace(state, timetable=timetable, retracted=state.retracted.intersection(timetable.by_id))
    if state.plan and state.plan.period is not timetable.period:
        return replace(state, plan=None, review=None, locked=(), forbidden=(), now=None)
    return state


def _without(outlines: Sequence[Outline], unwanted: Collection[Outline]) -> tuple[Outline, ...]:
    return tuple(other for other in outlines if other not in unwanted)


def free(state: State, *outlines: Outline) -> State:
    """Neither locked nor forbidden."""
    freed = set(outlines)
    return replace(state, locked=_without(state.locked, freed), forbidden=_without(state.forbidden, freed))


def lock(state: State, *outlines: Outline) -> State:
    """New locks come first, so that they win over older ones on the same legs."""
    state = free(state, *outlines)
    return replace(state, locked=(*outlines, *state.locked))


def forbid(state: State, *outlines: Outline) -> State:
    state = free(state, *outlines)
    return replace(state, forbidden=(*outlines, *state.forbidden))
