"""Inspecting, locking, forbidding and building pairings."""

import asyncio
from collections.abc import Collection, Mapping
from functools import partial

from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.builder import Builder
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.detail import detail_lines
from crewtui.ui.dialogs.dialog import Key, Sheet
from crewtui.ui.draw.lines import Line, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import dialog_key, key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.background import MOST_LOCKS_AT_ONCE
from crewtui.workspace import State, edits
from crewtui.workspace.assembly import MOST_SELECTED_LEGS
from crewtui.workspace.lineup import Lineup
from crewtui.workspace.past import is_over
from models.domain.plan import Outline, Pairing


def outline_of(screen: MainScreen, pairing: Pairing) -> Outline:
    return pairing.canonical().outline(screen.state.timetable.period)


def _pointed(screen: MainScreen) -> dict[str, Pairing]:
    place, lineup = (
        screen.timeline.place if screen.pane.body is screen.timeline else screen.pointer.place,
        screen.session.lineup,
    )
    if place is not None and (pairing := lineup.pairings[place]):
        return {lineup.names[place]: pairing}
    screen.session.say("No pairing is under the cursor")
    return {}


def _targets(screen: MainScreen) -> dict[str, Pairing]:
    """Every pairing that operates a selected leg, or else the one under the cursor."""
    if not screen.pointer.selection:
        return _pointed(screen)
    lineup, places = screen.session.lineup, screen.pointer.selected_places
    if not (found := {lineup.names[place]: pairing for place in places if (pairing := lineup.pairings[place])}):
        screen.session.say("No pairing operates a selected leg")
    return found


def _listed(names: Collection[str]) -> str:
    return " and ".join(names) if len(names) <= 2 else counted(len(names), "pairing")


def _toggle_lock(screen: MainScreen, pairings: Mapping[str, Pairing]) -> None:
    """Locks those that are not locked. If all are, it unlocks them."""
    state, locked, lineup = screen.state, set(screen.state.locked), screen.session.lineup
    if stranded := [name for name in lineup.names[len(lineup.priced) :] if name in pairings]:
        screen.session.say(f"A stranded crew has no pairing to lock: {_listed(stranded)}", "warning")
    if not (outlines := {name: outline_of(screen, one) for name, one in pairings.items() if name not in stranded}):
        return
    screen.pointer.selection.clear()
    if not (new := {name: outline for name, outline in outlines.items() if outline not in locked}):
        screen.session.edit(f"Unlocked {_listed(outlines)}", edits.free(state, *outlines.values()))
    elif (plan := state.current_plan) and not plan.stranded and screen.session.run is None:
        # The plan keeps the locks, and its bound still holds.
        screen.session.show(f"Locked {_listed(new)}", edits.lock(state, *new.values()))
    else:
        screen.session.edit(f"Locked {_listed(new)}", edits.lock(state, *new.values()))


def _forbid(screen: MainScreen, pairings: Mapping[str, Pairing]) -> None:
    if over := {name for name, pairing in pairings.items() if is_over(pairing, screen.state.now)}:
        screen.session.say(f"What has been flown cannot be forbidden: {_listed(sorted(over))}", "warning")
    if outlines := {name: outline_of(screen, pairing) for name, pairing in pairings.items() if name not in over}:
        screen.pointer.selection.clear()
        screen.session.edit(f"Forbade {_listed(outlines)}", edits.forbid(screen.state, *outlines.values()))


@command
def lock(screen: MainScreen) -> None:
    if found := _targets(screen):
        _toggle_lock(screen, found)


@command
def forbid(screen: MainScreen) -> None:
    if found := _targets(screen):
        _forbid(screen, found)


@command
async def detail(screen: MainScreen) -> None:
    if screen.pointer.place is None and screen.pointer.leg_id in screen.session.lineup.uncovered:
        screen.app.call_later(screen.app.run_action, "perform('explain')")
    elif found := _pointed(screen):
        ((name, pairing),) = found.items()
        locked = outline_of(screen, pairing) in screen.state.locked
        keys = [Key(dialog_key("lock"), "Unlock" if locked else "Lock"), Key(dialog_key("forbid"), "Forbid")]
        lineup, times, profile = screen.session.lineup, screen.pointer.times, screen.state.profile
        reason = lineup.stranding(lineup.named[name])

        def lines(styles: TextStyles, width: int) -> list[Line]:
            warning = [*wrapped(f"Stranded: {reason}", width, styles.bad), []] if reason else []
            return [*warning, *detail_lines(pairing, times, profile, styles, width)]

        keys = [] if reason else keys
        if answer := await screen.ask(Sheet(f"Pairing {name}" + (", locked" if locked else ""), lines, keys)):
            (_toggle_lock if answer == dialog_key("lock") else _forbid)(screen, found)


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


def _lock_choices(state: State, lineup: Lineup, places: Collection[int]) -> list[MenuItem]:
    kept = ((lineup.names[place], lineup.pairings[place]) for place in places)
    names = {pairing.canonical().outline(state.timetable.period): name for name, pairing in kept if pairing}
    return [
        MenuItem(
            outline,
            f"{names.get(outline, '')} {outline.base}  ".lstrip()
            + " ··· ".join(" ".join(e.id for e in duty) for duty in outline.duties),
            group=group,
        )
        for group, outlines in (("Locked", state.locked), ("Forbidden", state.forbidden))
        for outline in outlines
    ]


@command
async def locks(screen: MainScreen) -> None:
    state, lineup = screen.state, screen.session.lineup
    listing = partial(_lock_choices, state, lineup, lineup.locked_places(state))
    choices = await asyncio.to_thread(listing) if len(state.locked) > MOST_LOCKS_AT_ONCE else listing()
    if not choices:
        screen.session.say("No pairing is locked or forbidden")
    elif outline := await screen.ask(
        Chooser[Outline]("Locked and forbidden pairings", choices, verb="Free it", width=100)
    ):
        screen.session.edit(f"Freed the pairing of {outline.duties[0][0].id}", edits.free(screen.state, outline))
