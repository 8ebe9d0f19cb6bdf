"""Replaces the work with a file that has changed on disk. Each reload is one step that can be undone."""

import asyncio
from dataclasses import replace
from pathlib import Path

from crewtui.files.disk import fingerprint
from crewtui.files.flights import ReadOptions, read
from crewtui.files.workspaces import read_workspace
from crewtui.ui.main_screen import MainScreen
from crewtui.workspace import edits


async def reload_workspace(screen: MainScreen, path: Path) -> None:
    seen = fingerprint(path)
    state = await asyncio.to_thread(read_workspace, path, to_solve=True)
    screen.documents.guard.note(path, "workspace", seen)
    screen.session.workspace.mark_saved(path.resolve(), state)
    screen.pointer.selection.clear()
    screen.session.show(f"Reloaded {path.name}", screen.documents.with_legal_locks(state))
    screen.timeline.reset()


async def reload_flights(screen: MainScreen, path: Path) -> None:
    documents, seen = screen.documents, fingerprint(path)
    options = ReadOptions() if documents.guard.own["flights"].written else documents.options_for_another_file
    imported = await asyncio.to_thread(read, path, options, to_solve=True)
    documents.note_import([str(path)], imported, seen, appended=True)
    if imported.own_form:
        documents.guard.note(path, "flights", seen)
    else:
        del documents.guard.own["flights"]
    documents.notices += imported.warnings
    screen.pointer.selection.clear()
    state = replace(screen.state, retracted=frozenset())
    screen.session.edit(f"Reloaded {path.name}", edits.with_timetable(state, imported.schedule))
    await screen.edit_made.wait()
    screen.session.workspace.mark_flights_saved(path.stem)
    screen.timeline.reset()


async def reload_profile(screen: MainScreen, path: Path) -> None:
    rules = screen.documents.rules(str(path.resolve()))
    state = replace(screen.state, profile=rules.profile, saved_rules=rules)
    screen.session.edit(f"Reloaded {path.name}", state, improve=True)


RELOADERS = {"workspace": reload_workspace, "flights": reload_flights, "profile": reload_profile}
