"""What the actions do. A command takes the screen; one that opens dialogs is a coroutine."""

# Importing these modules registers their commands.
from crewtui.ui.commands import (  # noqa: F401
    leg_edits,
    month,
    opening,
    pairing_edits,
    profile_files,
    reporting,
    reviewing,
    rule_edits,
    saving,
    solving,
    view,
    what_if,
)
from crewtui.ui.commands.command_table import COMMANDS
from crewtui.ui.commands.opening import greet

__all__ = ["COMMANDS", "greet"]
