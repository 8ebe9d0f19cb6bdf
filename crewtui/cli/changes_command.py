"""`crewtui changes`: what a new version of the schedule would change, or the notice for two states of the work."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial

from crewtui.cli import console
from crewtui.cli.inputs import check_outputs, deliver, is_same_file, load
from crewtui.files.disk import expanded
from crewtui.files.notices import FORMS, version_json, version_text
from crewtui.files.plans import json_text
from crewtui.files.workspaces import is_workspace, read_workspace
from crewtui.workspace import State
from crewtui.workspace.lineup import Lineup
from crewtui.workspace.replacements import Comparison, Snapshot
from crewtui.workspace.report.heading import Names
from models.domain.errors import InputError


def _lineup(state: State, path: str) -> Lineup:
    if state.previous is None:
        raise InputError(f"{path}: this workspace holds no plan")
    return Lineup.of(state.review or state.plan)


def run(arguments: Namespace) -> int:
    if not is_workspace(arguments.before):
        raise InputError(f"{arguments.before}: this is no workspace; crewtui solve --output work.crew makes one")
    is_notice = is_workspace(later := arguments.files[0])
    if is_notice and (len(arguments.files) > 1 or arguments.rides or arguments.retract):
        raise InputError(f"{later}: a workspace is compared as it is, without further files or --retract")
    check_outputs(arguments, FORMS if is_notice else (".json", ".txt"))
    if any(is_same_file(path, arguments.before) for path in arguments.output):
        raise InputError(f"{arguments.before}: this is the workspace, which would be lost; give --output another name")
    before = read_workspace(arguments.before)
    forms: dict[str, Callable[[], str]]
    if is_notice:
        earlier, state = _lineup(before, arguments.before), read_workspace(later)
        comparison = Comparison(Snapshot(earlier, before.timetable), _lineup(state, later), state)
        changes = " with changes" * (state.profile != state.saved_rules.profile)
        names = Names(schedule_name=expanded(later).name, profile_name=state.saved_rules.name + changes)
        forms = {ending: partial(form, comparison, names) for ending, form in FORMS.items()}
    else:
        version = load(arguments, work=before).version
        assert version is not None
        forms = {
            ".txt": lambda: version_text(version, before),
            ".json": lambda: json_text(version_json(version, before)),
        }
    deliver(arguments, forms, ".txt")
    return console.DONE
