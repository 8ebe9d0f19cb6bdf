"""What is being edited, with undo. It knows no widgets and no solver."""

from crewtui.workspace.history import Workspace
from crewtui.workspace.state import Review, SavedRules, State

__all__ = ["Review", "SavedRules", "State", "Workspace"]
