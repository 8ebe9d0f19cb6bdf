"""The expressions of a profile: from text to syntax to trees. Nothing here runs a text as code."""
