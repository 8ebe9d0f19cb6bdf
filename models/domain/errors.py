"""The one error that users see."""


class InputError(ValueError):
    """Bad input. The message is complete: it names the file, line or key, and the cause."""
