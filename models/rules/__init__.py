"""The profile, and one small named piece for each rule."""

# Importing these modules registers their keys, in the order that the editor shows.
from models.rules import cost, duty, pairing, plan, regulations  # noqa: F401
from models.rules.profile import Profile
from models.rules.registry import Rule, Scope, Setting, rule, settings

__all__ = ["Profile", "Rule", "Scope", "Setting", "rule", "settings"]
