"""The checker, and the problem that an engine is given. No solver is used here."""
