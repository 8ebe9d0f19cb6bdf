"""Sweeps. Their modules bring NumPy with them, so they are imported on first use."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from crewtui.files.disk import fingerprint
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination, name_picker
from crewtui.ui.commands.reporting import names_of
from crewtui.ui.dialogs.file_picker import short_path
from crewtui.ui.main_screen import MainScreen
from crewtui.workspace.past import with_names_of

if TYPE_CHECKING:
    from crewtui.ui.dialogs.sweep_screen import SweepScreen


@command
async def sweep(screen: MainScreen) -> None:
    from crewtui.ui.dialogs.sweep_screen import SweepScreen, axis_for, sweep_form

    if not screen.state.schedule.legs:
        screen.session.say("There are no flights to solve")
        return
    texts = screen.documents.varied
    if screen.pane.body is screen.rules:
        texts = [axis_for(screen.rules.key, screen.state.profile)]
    if not (asked := await screen.ask(sweep_form(screen.state, texts))):
        return
    screen.documents.varied = [f"{axis.key}={','.join(axis.values)}" for axis in asked.axes]
    if (result := await screen.ask(SweepScreen(replace(asked, **names_of(screen))))) and result.plan:
        state, label = replace(screen.state, profile=result.scenario.profile), f"Adopted {result.scenario.label}"
        if state.now is None:
            screen.session.show(label, replace(state, plan=with_names_of(state, result.plan), review=None, stale=False))
        else:
            screen.session.say("The scenario's plan ignores what has been flown, so only its rules are adopted")
            screen.session.edit(label, state, improve=True)


@command
async def export_scenarios(screen: MainScreen) -> None:
    from crewtui.sweep import export_sweep

    dialog = cast("SweepScreen", screen.app.screen)
    heading = "Export the scenarios as .html, .xlsx, .csv or .json"
    ask_name = name_picker(screen, heading, f"{screen.session.workspace.name}-sweep.html")
    if path := await destination(screen, "sweep", ask_name):
        export_sweep(dialog.sweep, list(dialog.table.results), path)
        screen.documents.guard.note(path, "sweep", fingerprint(path), written=True)
        screen.session.say(f"Exported the scenarios as {short_path(path)}")
