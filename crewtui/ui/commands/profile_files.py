"""Loading and saving profiles."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from crewtui.files.disk import expanded, is_file, write_atomically
from crewtui.files.profiles import (
    BUNDLED,
    bundled_names,
    has_comments,
    load_profile,
    own_names,
    own_profile_path,
    profile_toml,
    save_profile,
)
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination
from crewtui.ui.dialogs.chooser import MenuItem
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.rule_rows import name_beneath
from crewtui.workspace import SavedRules
from models.rules import Profile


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
        screen.session.edit(
            f"Loaded {rules.name}", replace(screen.state, profile=rules.profile, saved_rules=rules), improve=True
        )
        screen.documents.on_example = False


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


def _is_faithful(path: Path, profile: Profile) -> bool:
    """Whether a file that was just saved gives these rules. The profile beneath may have changed since it was read."""
    saved = load_profile(path)
    return saved.beneath is not None and dict(saved.values) == dict(profile.values)


async def _save(screen: MainScreen, path: Path | None) -> None:
    screen.documents.note_rules_source(screen.state.saved_rules)
    if not (path := await destination(screen, "profile", partial(_ask_name, screen), path, _comments_warning)):
        return
    profile = screen.state.profile
    seen = save_profile(profile, path)
    if profile.beneath and not _is_faithful(path, profile):
        seen = write_atomically(path, profile_toml(profile.flattened()))
        screen.session.say(
            f"{name_beneath(profile)} is gone or has changed, so the file holds all the values itself", "warning"
        )
    screen.documents.guard.note(path, "profile", seen, written=True)
    screen.documents.on_example = False
    screen.session.workspace.mark_rules_saved(SavedRules(path.stem, profile, path.resolve()))
    screen.session.say(f"Saved the profile as {short_path(path)}")


@command
async def save_rules(screen: MainScreen) -> None:
    await _save(screen, screen.state.saved_rules.path)


@command
async def save_rules_as(screen: MainScreen) -> None:
    await _save(screen, None)
