"""Which legs an edit has touched, so that what is known of the others can stay."""

from collections.abc import Sequence
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from models.domain.schedule import Leg, Schedule

MOST_IN_PLACE = 200


class Difference(NamedTuple):
    """A leg that was changed is both `gone`, as it was, and `new`."""

    gone: Sequence[Leg]
    new: Sequence[Leg]

    @classmethod
    def between(cls, before: Schedule, after: Schedule) -> "Difference":
        """An edit leaves the other legs in their places as the same objects, which makes this quick."""
        old, new = before.legs, after.legs
        places = [] if old is new else list(compress(count(), map(is_not, old, new)))
        if len(places) <= MOST_IN_PLACE:
            return cls([*(old[n] for n in places), *old[len(new) :]], [*(new[n] for n in places), *new[len(old) :]])
        olds, news = set(map(id, old)), set(map(id, new))
        return cls([leg for leg in old if id(leg) not in news], [leg for leg in new if id(leg) not in olds])
