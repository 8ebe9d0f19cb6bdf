"""What the actions do. A command takes the screen; one that opens dialogs is a coroutine."""

# Importing these modules registers their commands.
from crewtui.ui.commands import legs, opening, pairings, reviewing, rules, saving, solving, view, what_if  # noqa: F401
from crewtui.ui.commands.opening import greet
from crewtui.ui.commands.registry import COMMANDS

__all__ = ["COMMANDS", "greet"]
