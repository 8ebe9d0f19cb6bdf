"""Inspecting, locking, forbidding and building pairings."""

from functools import partial

from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.builder import Builder
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.detail import detail_lines
from crewtui.ui.dialogs.dialog import Key, Sheet
from crewtui.ui.keys import dialog_key, key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.wording import pairing_name
from crewtui.workspace import edits
from crewtui.workspace.assembly import MOST_SELECTED_LEGS
from models.domain.plan import Outline, Pairing


def outline_of(screen: MainScreen, pairing: Pairing) -> Outline:
    return pairing.canonical().outline(screen.state.timetable.period)


def _pointed(screen: MainScreen) -> tuple[str, Pairing] | None:
    place = screen.timeline.place if screen.pane.body is screen.timeline else screen.pointer.place
    if place is not None and (pairing := screen.session.lineup.pairings[place]):
        return pairing_name(place), pairing
    screen.session.say("No pairing is under the cursor")
    return None


def _toggle_lock(screen: MainScreen, name: str, pairing: Pairing) -> None:
    outline = outline_of(screen, pairing)
    if outline in screen.state.locked:
        screen.session.edit(f"Unlocked {name}", edits.free(screen.state, outline))
    elif screen.state.current_plan and screen.session.run is None:  # the plan keeps the lock, and its bound still holds
        screen.session.show(f"Locked {name}", edits.lock(screen.state, outline))
    else:
        screen.session.edit(f"Locked {name}", edits.lock(screen.state, outline))


def _forbid(screen: MainScreen, name: str, pairing: Pairing) -> None:
    screen.session.edit(f"Forbade {name}", edits.forbid(screen.state, outline_of(screen, pairing)))


@command
def lock(screen: MainScreen) -> None:
    if found := _pointed(screen):
        _toggle_lock(screen, *found)


@command
def forbid(screen: MainScreen) -> None:
    if found := _pointed(screen):
        _forbid(screen, *found)


@command
async def detail(screen: MainScreen) -> None:
    if screen.pointer.place is None and screen.pointer.leg_id in screen.session.lineup.uncovered:
        screen.app.call_later(screen.app.run_action, "perform('explain')")
    elif found := _pointed(screen):
        name, pairing = found
        locked = outline_of(screen, pairing) in screen.state.locked
        keys = [Key(dialog_key("lock"), "Unlock" if locked else "Lock"), Key(dialog_key("forbid"), "Forbid")]
        lines = partial(detail_lines, pairing, screen.pointer.times, screen.state.profile)
        if answer := await screen.ask(Sheet(f"Pairing {name}" + (", locked" if locked else ""), lines, keys)):
            (_toggle_lock if answer == dialog_key("lock") else _forbid)(screen, name, pairing)


@command
async def build_pairing(screen: MainScreen) -> None:
    legs = screen.pointer.selected
    if not 0 < len(legs) <= MOST_SELECTED_LEGS:
        screen.session.say(f"First select the pairing's legs with {key_of('select')}: up to {MOST_SELECTED_LEGS}")
    elif gone := [leg.id for leg in legs if leg.id in screen.state.retracted]:
        screen.session.say(f"{gone[0]} is retracted: restore it, or unselect it")
    elif pairing := await screen.ask(Builder(legs, screen.pointer.times, screen.state.profile)):
        screen.pointer.selection.clear()
        screen.session.edit("Locked a pairing built by hand", edits.lock(screen.state, outline_of(screen, pairing)))


@command
async def locks(screen: MainScreen) -> None:
    choices = [
        MenuItem(
            outline,
            f"{outline.base}  " + " ··· ".join(" ".join(e.id for e in duty) for duty in outline.duties),
            group=group,
        )
        for group, outlines in (("Locked", screen.state.locked), ("Forbidden", screen.state.forbidden))
        for outline in outlines
    ]
    if not choices:
        screen.session.say("No pairing is locked or forbidden")
    elif outline := await screen.ask(
        Chooser[Outline]("Locked and forbidden pairings", choices, verb="Free it", width=100)
    ):
        screen.session.edit(f"Freed the pairing of {outline.duties[0][0].id}", edits.free(screen.state, outline))
