"""Editing, loading and saving the rules."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from crewtui.files.disk import expanded, is_file
from crewtui.files.profiles import BUNDLED, bundled_names, has_comments, own_names, own_profile_path, save_profile
from crewtui.ui.commands.registry import command
from crewtui.ui.commands.saving import may_write
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.chooser import Choice
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.dialogs.rule_form import rule_form
from crewtui.ui.panes.rules import value_text
from crewtui.workspace import SavedRules
from models.rules import Profile, Setting
from models.rules.kinds import Flag
from models.rules.registry import lookup


def _set(desk: Desk, entry: Setting, profile: Profile) -> None:
    saved = desk.state.saved_rules.profile
    if profile[entry.key] == saved[entry.key]:  # back at the saved value, it is written or left out as it was there
        profile = profile.with_value(entry.key, dict(saved.values).get(entry.key))
    if profile[entry.key] != desk.state.profile[entry.key]:
        label = f"Set {entry.key} to {value_text(entry, profile)}"
        desk.session.edit(label, replace(desk.state, profile=profile), improve=True)


async def _edit(desk: Desk, entry: Setting) -> None:
    if isinstance(entry.kind, Flag):
        _set(desk, entry, desk.state.profile.with_value(entry.key, not desk.state.profile[entry.key]))
    elif profile := await desk.ask(rule_form(entry, desk.state)):
        _set(desk, entry, profile)


@command
async def edit_rule(desk: Desk) -> None:
    await _edit(desk, desk.rules.setting)


@command
async def edit_bases(desk: Desk) -> None:
    await _edit(desk, lookup("bases"))


@command
def lift_rule(desk: Desk) -> None:
    _set(desk, desk.rules.setting, desk.state.profile.with_value(desk.rules.setting.key, None))


@command
def reset_rule(desk: Desk) -> None:
    entry, state = desk.rules.setting, desk.state
    _set(desk, entry, state.profile.with_value(entry.key, state.saved_rules.profile[entry.key]))


@command
def reset_rules(desk: Desk) -> None:
    if (saved := desk.state.saved_rules.profile) != desk.state.profile:
        desk.session.edit("Reset the rules", replace(desk.state, profile=saved), improve=True)


def _blurb(path: Path) -> str:
    """A profile's opening comment."""
    first = path.read_text(encoding="utf-8").partition("\n")[0]
    return first.lstrip("# ") if first.startswith("#") else ""


@command
async def pick_profile(desk: Desk) -> None:
    bundled = [BUNDLED / f"{name}.toml" for name in bundled_names()]
    choices = [Choice(name, name, group="Your own") for name in own_names()]
    choices += [Choice(str(path), path.stem, _blurb(path), group="Bundled") for path in bundled]
    if name := await desk.ask(FilePicker("Load a profile", choices, ending=".toml")):
        rules = desk.documents.rules(name)
        desk.documents.on_example = False
        desk.session.edit(
            f"Loaded {rules.name}", replace(desk.state, profile=rules.profile, saved_rules=rules), improve=True
        )


async def _write(desk: Desk, path: Path) -> None:
    if not await may_write(desk, path, "profile"):
        return
    if is_file(path) and has_comments(path):
        text = f"{short_path(path)} has comments, and saving over it drops them."
        if not await desk.ask(Question("Drop the comments?", text, Key("y", "Save anyway"))):
            return
    save_profile(desk.state.profile, path)
    desk.documents.guard.note(path, "profile")
    desk.documents.on_example = False
    desk.session.workspace.mark_rules_saved(SavedRules(path.stem, desk.state.profile, path.resolve()))
    desk.session.say(f"Saved the profile as {short_path(path)}")


@command
async def save_rules(desk: Desk) -> None:
    path = desk.state.saved_rules.path
    await (_write(desk, path) if path else save_rules_as(desk))


@command
async def save_rules_as(desk: Desk) -> None:
    def build(values: dict[str, Any]) -> tuple[Path, str]:
        name = values["name"]
        path = expanded(name) if name.endswith(".toml") or "/" in name or os.sep in name else own_profile_path(name)
        return path, short_path(path)

    rules = desk.state.saved_rules
    field = Field("name", "Name", rules.name if rules.path else f"my-{rules.name}", hint="or a path to a .toml file")
    intro = "A name makes it one of your own profiles, which the picker and --profile find."
    if path := await desk.ask(Form("Save the profile as", [field], build, intro=intro, verb="Save", remark_width=27)):
        await _write(desk, path)
