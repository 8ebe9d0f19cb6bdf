"""The profile, and one small named piece for each rule."""

# Importing these modules registers their keys.
from models.rules import cost, duty, pairing, plan  # noqa: F401
from models.rules.profile import Profile
from models.rules.registry import Rule, Scope, Setting, rule, settings

__all__ = ["Profile", "Rule", "Scope", "Setting", "rule", "settings"]
