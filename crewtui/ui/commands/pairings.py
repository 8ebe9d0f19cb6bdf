"""The planner's hand on the plan: looking at, locking, forbidding and building pairings."""

from functools import partial

from crewtui.ui.actions import key_of
from crewtui.ui.commands.registry import command
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.builder import Builder
from crewtui.ui.dialogs.chooser import Choice, Chooser
from crewtui.ui.dialogs.detail import detail_lines
from crewtui.ui.dialogs.dialog import Key, Sheet
from crewtui.ui.state.wording import pairing_name
from crewtui.workspace import edits
from crewtui.workspace.assembly import MOST_LEGS
from models.domain.plan import Outline, Pairing


def outline_of(desk: Desk, pairing: Pairing) -> Outline:
    return pairing.canonical().outline(desk.state.timetable.period)


def _pointed(desk: Desk) -> tuple[str, Pairing] | None:
    place = desk.timeline.place if desk.pane.body is desk.timeline else desk.pointer.place
    if place is not None and (pairing := desk.session.lineup.pairings[place]):
        return pairing_name(place), pairing
    desk.session.say("No pairing is under the cursor")
    return None


def _toggle_lock(desk: Desk, name: str, pairing: Pairing) -> None:
    outline = outline_of(desk, pairing)
    if outline in desk.state.locked:
        desk.session.edit(f"Unlocked {name}", edits.free(desk.state, outline))
    elif desk.state.current_plan and desk.session.run is None:  # the plan keeps the lock, and its bound still holds
        desk.session.show(f"Locked {name}", edits.lock(desk.state, outline))
    else:
        desk.session.edit(f"Locked {name}", edits.lock(desk.state, outline))


def _forbid(desk: Desk, name: str, pairing: Pairing) -> None:
    desk.session.edit(f"Forbade {name}", edits.forbid(desk.state, outline_of(desk, pairing)))


@command
def lock(desk: Desk) -> None:
    if found := _pointed(desk):
        _toggle_lock(desk, *found)


@command
def forbid(desk: Desk) -> None:
    if found := _pointed(desk):
        _forbid(desk, *found)


@command
async def detail(desk: Desk) -> None:
    if desk.pointer.place is None and desk.pointer.leg_id in desk.session.lineup.uncovered:
        desk.app.call_later(desk.app.run_action, "perform('explain')")
    elif found := _pointed(desk):
        name, pairing = found
        locked = outline_of(desk, pairing) in desk.state.locked
        keys = [Key(key_of("lock"), "Unlock" if locked else "Lock"), Key(key_of("forbid"), "Forbid")]
        lines = partial(detail_lines, pairing, desk.pointer.times, desk.state.profile)
        if answer := await desk.ask(Sheet(f"Pairing {name}" + (", locked" if locked else ""), lines, keys)):
            (_toggle_lock if answer == key_of("lock") else _forbid)(desk, name, pairing)


@command
async def build_pairing(desk: Desk) -> None:
    legs = desk.pointer.selected
    if not 0 < len(legs) <= MOST_LEGS:
        desk.session.say(f"First select the pairing's legs with {key_of('select')}: up to {MOST_LEGS}")
    elif gone := [leg.id for leg in legs if leg.id in desk.state.retracted]:
        desk.session.say(f"{gone[0]} is retracted: restore it, or unselect it")
    elif pairing := await desk.ask(Builder(legs, desk.pointer.times, desk.state.profile)):
        desk.pointer.selection.clear()
        desk.session.edit("Locked a pairing built by hand", edits.lock(desk.state, outline_of(desk, pairing)))


@command
async def locks(desk: Desk) -> None:
    choices = [
        Choice(
            outline,
            f"{outline.base}  " + " ··· ".join(" ".join(e.id for e in duty) for duty in outline.duties),
            group=group,
        )
        for group, outlines in (("Locked", desk.state.locked), ("Forbidden", desk.state.forbidden))
        for outline in outlines
    ]
    if not choices:
        desk.session.say("No pairing is locked or forbidden")
    elif outline := await desk.ask(
        Chooser[Outline]("Locked and forbidden pairings", choices, verb="Free it", width=100)
    ):
        desk.session.edit(f"Freed the pairing of {outline.duties[0][0].id}", edits.free(desk.state, outline))
