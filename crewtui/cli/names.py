"""What a report or an export calls the schedule and the profile of a command line."""

from argparse import Namespace
from pathlib import Path

from crewtui.cli.inputs import settings
from crewtui.files.profiles import DEFAULT_PROFILE
from crewtui.files.workspaces import is_workspace
from crewtui.text import some
from crewtui.workspace.report.heading import Names


def names_of(arguments: Namespace) -> Names:
    """Without folders, which mean nothing to whoever is handed the file."""
    schedule = some(Path(file).name for file in (*arguments.files, *arguments.rides))
    schedule += f" without {some(arguments.retract)}" if arguments.retract else ""
    first = arguments.files[0]
    usual = f"of {Path(first).name}" if is_workspace(first) else DEFAULT_PROFILE
    profile = usual if arguments.profile is None else Path(arguments.profile).name.removesuffix(".toml")
    changes = some(f"{key}={value}" for key, value in settings(arguments))
    return {"schedule_name": schedule, "profile_name": profile + (f" with {changes}" if changes else "")}
