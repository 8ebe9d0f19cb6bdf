"""Steering the solver, and asking it why."""

from dataclasses import replace

from crewtui.text import counted
from crewtui.ui.commands.pairings import outline_of
from crewtui.ui.commands.registry import command
from crewtui.ui.commands.rules import edit_bases
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.chooser import Choice, Chooser
from crewtui.ui.dialogs.explanation import ExplanationSheet
from crewtui.ui.dialogs.leg_form import leg_text
from crewtui.ui.state.wording import pairing_name
from crewtui.worker import Call
from crewtui.workspace import edits


@command
def solve(desk: Desk) -> None:
    if desk.session.run:
        desk.session.say("The solver is already at work")
    elif desk.state.current_plan:
        desk.session.solve("improve", "Solved")
    else:
        desk.session.solve("repair", "Repaired")


@command
def improve(desk: Desk) -> None:
    desk.session.solve("improve", "Improved")


@command
def restart(desk: Desk) -> None:
    desk.session.solve("restart", "Restarted")


@command
def stop(desk: Desk) -> None:
    desk.session.stop()


@command
def undo(desk: Desk) -> None:
    desk.session.undo()


@command
def redo(desk: Desk) -> None:
    desk.session.redo()


@command
def clear_result(desk: Desk) -> None:
    desk.session.show("Cleared the result", replace(desk.state, plan=None, review=None, stale=False))


def _step(desk: Desk, step: int) -> None:
    """Through the faulty pairings of an opened plan, or else through what the last solve changed."""
    lineup, changes, pointer = desk.session.lineup, desk.session.changes, desk.pointer
    stops: list[int | str] = [place for place in lineup.faults_by_place if place is not None]
    stops = stops or [*changes.added, *changes.newly_uncovered]
    if not stops:
        desk.session.say("The last solve left no changed pairing to look at")
        return
    here = pointer.leg_id if pointer.place is None else pointer.place
    stop = stops[(stops.index(here) + step) % len(stops) if here in stops else min(0, step)]
    if desk.timeline.base:
        desk.timeline.show_base("")
    if isinstance(stop, str):
        pointer.point_at(stop)
    else:
        pairing = lineup.pairings[stop]
        pointer.point_at(next(iter(pairing.operated), "") if pairing else "", stop)
    desk.go_to(desk.panes[2])


@command
def next_change(desk: Desk) -> None:
    _step(desk, 1)


@command
def previous_change(desk: Desk) -> None:
    _step(desk, -1)


@command
async def explain(desk: Desk) -> None:
    leg, state, lineup = desk.pointer.leg, desk.state, desk.session.lineup
    if leg is None:
        return
    if leg.id in state.retracted:
        desk.session.say(f"{leg.id} is retracted")
        return
    if (place := lineup.operator.get(leg.id)) is not None and not state.stale:
        desk.session.say(f"{leg.id} is covered, by {pairing_name(place)}")
        return
    arguments = (leg.id, state.schedule, state.profile, state.current_plan)
    question = Call("models.explain:explain", arguments, {"locked": state.locked, "forbidden": state.forbidden})
    sheet = ExplanationSheet(leg.id, desk.session.aside, question)
    if not await desk.ask(sheet) or not (found := sheet.explanation):
        return
    if found.changes:
        label = "Set " + ", ".join(f"{change.key} to {change.text or 'none'}" for change in found.changes)
        desk.session.edit(label, replace(desk.state, profile=found.applied(desk.state.profile)))
    elif found.pairing:
        desk.session.edit(f"Locked a pairing for {leg.id}", edits.lock(desk.state, outline_of(desk, found.pairing)))
    else:
        await edit_bases(desk)


@command
async def causes(desk: Desk) -> None:
    from models.explain import grouped_by_reason

    plan, legs, times = desk.state.current_plan, desk.state.timetable.by_id, desk.pointer.times
    if plan is None or not plan.uncovered:
        desk.session.say("Every leg is covered" if plan else "There is no up-to-date plan yet")
        return
    choices = [
        Choice(leg, leg, leg_text(legs[leg], times), group=f"{counted(len(group.legs), 'leg')}: {group.heading}")
        for group in grouped_by_reason(plan)
        for leg in group.legs
    ]
    if leg := await desk.ask(Chooser[str]("Uncovered legs by cause", choices, verb="Explain", width=100, rows=24)):
        desk.pointer.point_at(leg)
        await explain(desk)
