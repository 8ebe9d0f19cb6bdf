"""The profile, and one small named piece for each rule and each term of the pay."""

# Importing these modules declares their keys, in the order that the editor shows.
from models.rules import cost, duty, flight_duty, pairing, plan, regulations  # noqa: F401
from models.rules.entries import Entry
from models.rules.mistakes import ProfileError
from models.rules.profile import Profile
from models.rules.registry import Rule, Scope, Setting, credit, rate, rule, seal, settings

seal()

__all__ = ["Entry", "Profile", "ProfileError", "Rule", "Scope", "Setting", "credit", "rate", "rule", "settings"]
