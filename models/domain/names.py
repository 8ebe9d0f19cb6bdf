"""The names of pairings. Ours are P1, P2 and so on, and the numbers only ever count up."""

import re
from collections.abc import Sequence
from functools import lru_cache

_OURS = re.compile(r"[Pp]([0-9]{1,30})")


@lru_cache(maxsize=65_536)  # successive plans share nearly all their names
def _number(name: str) -> int:
    return int(match[1]) if (match := _OURS.fullmatch(name)) else 0


def completed(names: Sequence[str], last_number: int = 0) -> tuple[tuple[str, ...], int]:
    """The names with a new one for each that is empty or repeats an earlier one, and the last number then given."""
    last_number = max(last_number, max(map(_number, names), default=0))
    unique: dict[str, None] = {}
    for name in names:
        if name and name not in unique:
            unique[name] = None
        else:
            unique[f"P{(last_number := last_number + 1)}"] = None
    return tuple(unique), last_number
