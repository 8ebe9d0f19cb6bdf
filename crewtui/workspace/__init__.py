"""What is being edited, with undo. It depends on neither the widgets nor the solver."""

from crewtui.workspace.history import Workspace
from crewtui.workspace.state import Review, SavedRules, State

__all__ = ["Review", "SavedRules", "State", "Workspace"]
