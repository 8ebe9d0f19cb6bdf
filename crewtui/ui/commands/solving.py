"""Starting and stopping the solver, undo, and explaining uncovered legs."""

from dataclasses import replace

from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.pairing_edits import outline_of
from crewtui.ui.commands.rule_edits import edit_bases
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.explanation_sheet import ExplanationSheet
from crewtui.ui.dialogs.leg_form import leg_text
from crewtui.ui.keys import key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.worker import Call
from crewtui.workspace import edits
from models.domain.errors import InputError


@command
def solve(screen: MainScreen) -> None:
    if screen.session.run:
        screen.session.say("The solver is already at work")
    elif screen.state.current_plan:
        screen.session.solve("improve", "Solved")
    else:
        screen.session.solve("repair", "Repaired")


@command
def improve(screen: MainScreen) -> None:
    screen.session.solve("improve", "Improved")


@command
def restart(screen: MainScreen) -> None:
    screen.session.solve("restart", "Restarted")


@command
def stop(screen: MainScreen) -> None:
    screen.session.stop()


@command
def undo(screen: MainScreen) -> None:
    screen.session.undo()


@command
def redo(screen: MainScreen) -> None:
    screen.session.redo()


@command
def clear_result(screen: MainScreen) -> None:
    if screen.state.now is not None:
        raise InputError(f"The plan is the record of what has been flown; {key_of('set_now')} frees the past")
    screen.session.show("Cleared the result", replace(screen.state, plan=None, review=None, stale=False))


def _step(screen: MainScreen, step: int) -> None:
    """Move to the next faulty pairing of an opened plan, or else to the next change of the last solve."""
    lineup, changes, pointer = screen.session.lineup, screen.session.changes, screen.pointer
    stops: list[int | str] = [place for place in lineup.faults_by_place if place is not None]
    stops = stops or [*changes.added, *changes.newly_uncovered]
    if not stops:
        screen.session.say("The last solve left no changed pairing to look at")
        return
    here = pointer.leg_id if pointer.place is None else pointer.place
    stop = stops[(stops.index(here) + step) % len(stops) if here in stops else min(0, step)]
    if screen.timeline.base:
        screen.timeline.show_base("")
    if isinstance(stop, str):
        pointer.point_at(stop)
    else:
        pairing = lineup.pairings[stop]
        pointer.point_at(next(iter(pairing.operated), "") if pairing else "", stop)
    screen.go_to(screen.panes[2])


@command
def next_change(screen: MainScreen) -> None:
    _step(screen, 1)


@command
def previous_change(screen: MainScreen) -> None:
    _step(screen, -1)


@command
async def explain(screen: MainScreen) -> None:
    leg, state, lineup = screen.pointer.leg, screen.state, screen.session.lineup
    if leg is None:
        return
    if leg.id in state.retracted:
        screen.session.say(f"{leg.id} is retracted")
        return
    if leg.id in screen.session.needs.ride_only:
        screen.session.say(f"{leg.id} is ride-only: it needs no crew")
        return
    if (place := lineup.operator.get(leg.id)) is not None and not state.stale:
        if reason := lineup.stranding(place):
            screen.session.say(f"{lineup.names[place]} flew {leg.id}, and is stranded: {reason}", "warning")
        else:
            screen.session.say(f"{leg.id} is covered, by {lineup.names[place]}")
        return
    if state.is_past(leg):
        screen.session.say(f"{leg.id} left before now, and no pairing flew it")
        return
    if leg.id in screen.session.needs.outside:
        screen.session.say(f"{leg.id} is outside plan.dates: it may be flown or left")
        return
    arguments = (leg.id, state.schedule, state.profile, state.current_plan)
    question = Call("models.explain:explain", arguments, {"locked": state.locked, "forbidden": state.forbidden})
    sheet = ExplanationSheet(leg.id, screen.session.aside, question)
    if not await screen.ask(sheet) or not (found := sheet.explanation):
        return
    if found.changes:
        label = "Set " + ", ".join(f"{change.key} to {change.text or 'none'}" for change in found.changes)
        screen.session.edit(label, replace(screen.state, profile=found.applied(screen.state.profile)))
    elif found.pairing:
        screen.session.edit(
            f"Locked a pairing for {leg.id}", edits.lock(screen.state, outline_of(screen, found.pairing))
        )
    else:
        await edit_bases(screen)


@command
async def causes(screen: MainScreen) -> None:
    from models.explain import grouped_by_reason

    plan, legs, times = screen.state.current_plan, screen.state.timetable.by_id, screen.pointer.times
    if plan is None or not plan.uncovered:
        screen.session.say("Every leg is covered" if plan else "There is no up-to-date plan yet")
        return
    choices = [
        MenuItem(leg, leg, leg_text(legs[leg], times), group=f"{counted(len(group.legs), 'leg')}: {group.heading}")
        for group in grouped_by_reason(plan)
        for leg in group.legs
    ]
    if leg := await screen.ask(Chooser[str]("Uncovered legs by cause", choices, verb="Explain", width=100, rows=24)):
        screen.pointer.point_at(leg)
        await explain(screen)
