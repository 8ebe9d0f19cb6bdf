"""A mistake in a profile, with its place, so that an editor can mark it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

from models.domain.errors import InputError

SHOWN = 72  # letters of a long expression


class Place(NamedTuple):
    """`text[start:end]` of a key's value, or of one `field` of its entry. Only an expression has a `text`."""

    key: str = ""
    field: str = ""
    text: str = ""
    start: int = 0
    end: int = 0
    file: str = ""

    def marked(self) -> list[str]:
        """The expression, and a line that points at the place."""
        first = max(0, min(self.start - SHOWN // 2, len(self.text) - SHOWN))
        shown = "".join(letter if letter.isprintable() else " " for letter in self.text[first : first + SHOWN])
        before, after = "…" * (first > 0), "…" * (first + SHOWN < len(self.text))
        width = max(1, min(self.end, first + SHOWN) - self.start)
        return [before + shown + after, " " * (len(before) + self.start - first) + "^" * width]


class ProfileError(InputError):
    def __init__(self, cause: str, place: Place) -> None:
        self.cause, self.place = cause, place
        kind, _, name = place.key.partition(".")
        subject = f'{kind} "{name}"' if name and kind in ("rule", "penalty", "quota") else place.key
        heading = ": ".join(filter(None, [place.file, ", ".join(filter(None, [subject, place.field])), cause]))
        super().__init__("\n    ".join([heading, *(place.marked() if place.text else ())]))

    def __reduce__(self) -> tuple[Any, ...]:
        return ProfileError, (self.cause, self.place)

    def in_file(self, file: str) -> "ProfileError":
        return ProfileError(self.cause, self.place._replace(file=file))


def suggestion(name: str, known: Iterable[str], cutoff: float = 0.5) -> str:
    """The end of a message about an unknown name."""
    names = {one.lower(): one for one in known}
    near = get_close_matches(name.lower(), names, n=1, cutoff=cutoff)
    return f"; did you mean {names[near[0]]}?" if near else f"; there are {', '.join(names.values())}" * bool(names)
