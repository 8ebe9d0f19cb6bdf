"""Sweeps. Their modules bring NumPy with them, so they are imported on first use."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from crewtui.ui.commands.registry import command
from crewtui.ui.commands.saving import ask_path
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.file_picker import short_path

if TYPE_CHECKING:
    from crewtui.ui.dialogs.sweep import SweepScreen


@command
async def sweep(desk: Desk) -> None:
    from crewtui.ui.dialogs.sweep import SweepScreen, sweep_form

    if not desk.state.schedule.legs:
        desk.session.say("There are no flights to solve")
        return
    texts = desk.documents.varied
    if desk.pane.body is desk.rules:
        texts = [f"{desk.rules.setting.key}="]
    if not (asked := await desk.ask(sweep_form(desk.state, texts))):
        return
    desk.documents.varied = [f"{axis.key}={','.join(axis.values)}" for axis in asked.axes]
    if (result := await desk.ask(SweepScreen(asked))) and result.plan:
        adopted = replace(desk.state, profile=result.scenario.profile, plan=result.plan, review=None, stale=False)
        desk.session.show(f"Adopted {result.scenario.label}", adopted)


@command
async def export_scenarios(desk: Desk) -> None:
    from crewtui.sweep import export_sweep

    screen = cast("SweepScreen", desk.app.screen)
    heading = "Export the scenarios as .html, .xlsx, .csv or .json"
    if path := await ask_path(desk, heading, f"{desk.session.workspace.name}-sweep.html", "sweep"):
        export_sweep(screen.sweep, list(screen.table.results), path)
        desk.documents.guard.note(path, "sweep")
        desk.session.say(f"Exported the scenarios as {short_path(path)}")
