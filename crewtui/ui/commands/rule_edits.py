"""Editing the rules."""

from dataclasses import replace
from typing import TYPE_CHECKING

from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.rule_form import rule_form
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.panes.rule_list import value_of, value_text
from crewtui.ui.state.rule_rows import group_of, name_beneath
from models.rules import Entry, Profile, Setting
from models.rules.kinds import Flag
from models.rules.registry import lookup

if TYPE_CHECKING:
    from crewtui.ui.dialogs.draft_form import DraftForm
    from crewtui.ui.dialogs.entry_forms import Forms

ADDITIONS = (
    MenuItem("rule", "Rule", "what a leg, connection, duty, rest or pairing must keep"),
    MenuItem("penalty", "Penalty", "what one of those costs, beyond its pay"),
    MenuItem("quota", "Quota", "a limit on the plan's pairings, days, credit or crews"),
    MenuItem("define", "Definition", "a further fact for expressions, such as red_eye"),
    MenuItem("airports", "Airport", "one airport's own briefing, connections, rest or hotel"),
)


def _forms(screen: MainScreen) -> "Forms":
    from crewtui.ui.dialogs.entry_forms import Forms  # on first use, for the sake of the first paint

    return Forms(screen.session)


def _label(key: str, before: Profile, after: Profile) -> str:
    old, new = value_of(key, before), value_of(key, after)
    if not isinstance(entry := new or old, Entry):
        is_removed = new is None and group_of(key)
        return f"Removed {key}" if is_removed else f"Set {key} to {value_text(after.setting(key), after)}"
    if not old or not new:
        verb = "Added" if new else "Removed"
    else:
        verb = "Edited" if old.enabled == new.enabled else "Switched on" if new.enabled else "Switched off"
    return f'{verb} the {entry.kind} "{entry.name}"'


def _apply(screen: MainScreen, key: str, profile: Profile, label: str = "") -> None:
    if profile != (before := screen.state.profile):
        screen.session.edit(label or _label(key, before, profile), replace(screen.state, profile=profile), improve=True)


def _set(screen: MainScreen, key: str, profile: Profile) -> None:
    saved = screen.state.saved_rules.profile
    if not group_of(key) and profile[key] == saved[key]:  # it is then set or unset as saved
        profile = profile.with_value(key, dict(saved.values).get(key))
    if value_of(key, profile) != value_of(key, screen.state.profile):
        _apply(screen, key, profile)


async def _draft(screen: MainScreen, form: "DraftForm", editing: str = "") -> None:
    if not (draft := await screen.ask(form)):
        return
    label = ""
    if group_of(draft.key) == "airports":
        label = f"Set the values for {draft.key.removeprefix('airports.').rpartition('.')[0]}"
    elif draft.entry and editing not in ("", draft.key):
        label = f'Edited the {draft.entry.kind} "{draft.entry.name}"'
    _apply(screen, draft.key, draft.profile, label)
    await screen.edit_made.wait()
    screen.rules.redraw()
    screen.rules.go_to(draft.key)


async def _edit(screen: MainScreen, setting: Setting) -> None:
    key, group, profile = setting.key, group_of(setting.key), screen.state.profile
    if group == "airports":
        await _draft(screen, _forms(screen).airport(key))
    elif group and value_of(key, profile) is None:
        reset_rule(screen)
    elif group:
        forms = _forms(screen)
        await _draft(screen, forms.definition(key) if group == "define" else forms.entry(group, profile[key]), key)
    elif key == "crewed":
        await _draft(screen, _forms(screen).crewed())
    elif isinstance(setting.kind, Flag):
        _set(screen, key, profile.with_value(key, not profile[key]))
    elif edited := await screen.ask(rule_form(setting, screen.state)):
        _set(screen, key, edited)


@command
async def edit_rule(screen: MainScreen) -> None:
    await _edit(screen, screen.rules.setting)


@command
async def edit_bases(screen: MainScreen) -> None:
    await _edit(screen, lookup("bases"))


@command
async def add_entry(screen: MainScreen) -> None:
    here = group_of(screen.rules.key)
    choices = sorted(ADDITIONS, key=lambda choice: choice.value != here)
    if kind := await screen.ask(Chooser[str]("Add to the profile", choices, verb="Add")):
        screen.go_to(screen.panes[1])
        forms = _forms(screen)
        await _draft(
            screen,
            forms.definition() if kind == "define" else forms.airport() if kind == "airports" else forms.entry(kind),
        )


@command
async def copy_entry(screen: MainScreen) -> None:
    if isinstance(entry := value_of(screen.rules.key, screen.state.profile), Entry):
        await _draft(screen, _forms(screen).entry(entry.kind, entry, as_copy=True))
    else:
        screen.session.say("Only a rule, a penalty or a quota of the profile's own can be duplicated")


@command
async def switch_rule(screen: MainScreen) -> None:
    setting, profile = screen.rules.setting, screen.state.profile
    if isinstance(value := value_of(setting.key, profile), Entry):
        _set(screen, setting.key, profile.with_entry(value.with_value("enabled", not value.enabled)))
    elif isinstance(value, bool):
        _set(screen, setting.key, profile.with_value(setting.key, not value))
    else:
        await _edit(screen, setting)


@command
def lift_rule(screen: MainScreen) -> None:
    key, profile = screen.rules.key, screen.state.profile
    if value_of(key, profile) is None:
        return
    _set(screen, key, lifted := profile.with_value(key, None))
    if isinstance(entry := value_of(key, lifted), Entry):
        screen.session.say(
            f"This {entry.kind} comes from {name_beneath(profile)}, so it is switched off and not removed"
        )


@command
def reset_rule(screen: MainScreen) -> None:
    key, profile = screen.rules.key, screen.state.profile
    if (saved := value_of(key, screen.state.saved_rules.profile)) != value_of(key, profile):
        restored = profile.with_entry(saved) if isinstance(saved, Entry) else profile.with_value(key, saved)
        is_whole = dict(restored.values) == dict(screen.state.saved_rules.profile.values)
        _set(screen, key, screen.state.saved_rules.profile if is_whole else restored)  # in its old order too
    elif saved is None and group_of(key):
        inherit_rule(screen)


@command
def inherit_rule(screen: MainScreen) -> None:
    key, profile = screen.rules.key, screen.state.profile
    if profile.beneath is None:
        screen.session.say("This profile is based on no other")
    elif value_of(key, profile) != value_of(key, profile.beneath):
        _apply(screen, key, profile.reverted(key))


@command
def reset_rules(screen: MainScreen) -> None:
    _apply(screen, "", screen.state.saved_rules.profile, "Reset the rules")
