"""Why a leg cannot be covered, and what would let it."""

from models.explain.explanation import Change, Explanation, Group, grouped, grouped_by_reason
from models.explain.inquiry import explain, explain_all
from models.reach.uncovered import Cause

__all__ = ["Cause", "Change", "Explanation", "Group", "explain", "explain_all", "grouped", "grouped_by_reason"]
