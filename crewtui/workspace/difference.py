"""Which legs an edit has touched, so that what is known of the others can stay."""

from collections.abc import Sequence
from typing import NamedTuple

from models.domain.edits import small_edit
from models.domain.schedule import Leg, Schedule


class Difference(NamedTuple):
    """A leg that was changed is both `gone`, as it was, and `new`. After a large edit, all legs are."""

    gone: Sequence[Leg]
    new: Sequence[Leg]

    @classmethod
    def between(cls, before: Schedule, after: Schedule) -> "Difference":
        edit = small_edit(before.legs, after.legs)
        return cls(before.legs, after.legs) if edit is None else cls(edit.gone, edit.new)
