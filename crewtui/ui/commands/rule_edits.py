"""Editing, loading and saving the rules."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from crewtui.files.disk import expanded, is_file
from crewtui.files.profiles import BUNDLED, bundled_names, has_comments, own_names, own_profile_path, save_profile
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination
from crewtui.ui.dialogs.chooser import MenuItem
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.dialogs.rule_form import rule_form
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.panes.rule_list import value_text
from crewtui.workspace import SavedRules
from models.rules import Profile, Setting
from models.rules.kinds import Flag
from models.rules.registry import lookup


def _set(screen: MainScreen, entry: Setting, profile: Profile) -> None:
    saved = screen.state.saved_rules.profile
    if profile[entry.key] == saved[entry.key]:  # a key that is back at its saved value is set or unset as saved
        profile = profile.with_value(entry.key, dict(saved.values).get(entry.key))
    if profile[entry.key] != screen.state.profile[entry.key]:
        label = f"Set {entry.key} to {value_text(entry, profile)}"
        screen.session.edit(label, replace(screen.state, profile=profile), improve=True)


async def _edit(screen: MainScreen, entry: Setting) -> None:
    if isinstance(entry.kind, Flag):
        _set(screen, entry, screen.state.profile.with_value(entry.key, not screen.state.profile[entry.key]))
    elif profile := await screen.ask(rule_form(entry, screen.state)):
        _set(screen, entry, profile)


@command
async def edit_rule(screen: MainScreen) -> None:
    await _edit(screen, screen.rules.setting)


@command
async def edit_bases(screen: MainScreen) -> None:
    await _edit(screen, lookup("bases"))


@command
def lift_rule(screen: MainScreen) -> None:
    _set(screen, screen.rules.setting, screen.state.profile.with_value(screen.rules.setting.key, None))


@command
def reset_rule(screen: MainScreen) -> None:
    entry, state = screen.rules.setting, screen.state
    _set(screen, entry, state.profile.with_value(entry.key, state.saved_rules.profile[entry.key]))


@command
def reset_rules(screen: MainScreen) -> None:
    if (saved := screen.state.saved_rules.profile) != screen.state.profile:
        screen.session.edit("Reset the rules", replace(screen.state, profile=saved), improve=True)


def _blurb(path: Path) -> str:
    """A profile's opening comment."""
    first = path.read_text(encoding="utf-8").partition("\n")[0]
    return first.lstrip("# ") if first.startswith("#") else ""


@command
async def pick_profile(screen: MainScreen) -> None:
    bundled = [BUNDLED / f"{name}.toml" for name in bundled_names()]
    choices = [MenuItem(name, name, group="Your own") for name in own_names()]
    choices += [MenuItem(str(path), path.stem, _blurb(path), group="Bundled") for path in bundled]
    if name := await screen.ask(FilePicker("Load a profile", choices, ending=".toml")):
        rules = screen.documents.rules(name)
        screen.documents.on_example = False
        screen.session.edit(
            f"Loaded {rules.name}", replace(screen.state, profile=rules.profile, saved_rules=rules), improve=True
        )


async def _ask_name(screen: MainScreen) -> Path | None:
    def build(values: dict[str, Any]) -> tuple[Path, str]:
        name = values["name"]
        path = expanded(name) if name.endswith(".toml") or "/" in name or os.sep in name else own_profile_path(name)
        return path, short_path(path)

    rules = screen.state.saved_rules
    field = Field("name", "Name", rules.name if rules.path else f"my-{rules.name}", hint="or a path to a .toml file")
    intro = "A name makes it one of your own profiles, which the picker and --profile find."
    return await screen.ask(Form("Save the profile as", [field], build, intro=intro, verb="Save", remark_width=27))


def _comments_warning(path: Path) -> Question | None:
    if not (is_file(path) and has_comments(path)):
        return None
    text = f"{short_path(path)} has comments, and saving over it drops them."
    return Question("Drop the comments?", text, Key("y", "Save anyway"))


async def _save(screen: MainScreen, path: Path | None) -> None:
    screen.documents.note_rules_source(screen.state.saved_rules)
    if not (path := await destination(screen, "profile", partial(_ask_name, screen), path, _comments_warning)):
        return
    screen.documents.guard.note(path, "profile", save_profile(screen.state.profile, path), written=True)
    screen.documents.on_example = False
    screen.session.workspace.mark_rules_saved(SavedRules(path.stem, screen.state.profile, path.resolve()))
    screen.session.say(f"Saved the profile as {short_path(path)}")


@command
async def save_rules(screen: MainScreen) -> None:
    await _save(screen, screen.state.saved_rules.path)


@command
async def save_rules_as(screen: MainScreen) -> None:
    await _save(screen, None)
