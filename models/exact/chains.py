"""What can stand at each position of a duty or a pairing.

A duty is a chain of legs, and a pairing a chain of duties. Following the chains by time and place alone gives the
models small domains, and tells how many solutions they can have before any is built.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from itertools import islice

from models.domain.plan import Duty, Segment
from models.reach.timetable import Timetable, shifted
from models.rules import Scope
from models.rules.facts import Home

Layer = dict[tuple[int, int], int]  # (piece, shift): how many chains have it at this position
FIRSTS_IN_A_MODEL = 200


class Chains:
    """Chains of `pieces` (one-leg duties in stage 1), each given at its listed time.

    `followers` are the legs with which the next piece may start, and `deadline` is the last arrival of a chain
    that starts with a given piece.
    """

    def __init__(
        self,
        pieces: Collection[Duty],
        followers: Callable[[Duty], list[Segment]],
        deadline: Callable[[Duty], int],
        longest: int,
        base: str | None = None,
    ) -> None:
        self.pieces = sorted(pieces, key=lambda piece: piece[0].departure)
        self.deadline, self.longest, self.base = deadline, longest, base
        self.followers = cache(lambda piece: [(s.leg.id, s.shift) for s in followers(self.pieces[piece])])
        self.starting: dict[str, list[int]] = defaultdict(list)
        for number, piece in enumerate(self.pieces):
            self.starting[piece[0].leg.id].append(number)
        self.firsts = [number for number, piece in enumerate(self.pieces) if base in (None, piece[0].leg.origin)]

    def counts(self) -> Iterator[int]:
        """For 1, 2, … pieces, at most how many whole chains there are."""
        for layer in islice(self._layers(self.firsts), self.longest):
            yield sum(count for (piece, _), count in layer.items() if self._may_end(piece))

    def blocks(self) -> list[Iterator[list[list[Duty]]]]:
        """The chains in blocks by their start, each small enough for one model. See `positions`."""
        starts = range(0, len(self.firsts), FIRSTS_IN_A_MODEL)
        return [self.positions(self.firsts[start : start + FIRSTS_IN_A_MODEL]) for start in starts]

    def positions(self, firsts: Sequence[int]) -> Iterator[list[list[Duty]]]:
        """For 1, 2, … pieces, the candidates for each position. They are empty if no chain has that size."""
        layers = []
        for layer in islice(self._layers(firsts), self.longest):
            layers.append(layer)
            useful = [[(piece, shift) for piece, shift in layer if self._may_end(piece)]]
            for earlier in reversed(layers[:-1]):
                starts = {(self.pieces[piece][0].leg.id, shift) for piece, shift in useful[0]}
                useful.insert(0, [placed for placed in earlier if not starts.isdisjoint(self._next(*placed))])
            yield [[shifted(self.pieces[piece], shift) for piece, shift in position] for position in useful]

    def _may_end(self, piece: int) -> bool:
        return self.base in (None, self.pieces[piece][-1].leg.destination)

    def _next(self, piece: int, shift: int) -> Iterator[tuple[str, int]]:
        return ((leg, shift + further) for leg, further in self.followers(piece))

    def _layers(self, firsts: Sequence[int]) -> Iterator[Layer]:
        reached = {(piece, 0): (1, self.deadline(self.pieces[piece])) for piece in firsts}
        while reached := {
            (piece, shift): (count, deadline)
            for (piece, shift), (count, deadline) in reached.items()
            if self.pieces[piece][-1].arrival + shift <= deadline
        }:
            yield {placed: count for placed, (count, _) in reached.items()}
            starts: dict[tuple[str, int], tuple[int, int]] = {}
            for placed, (count, deadline) in reached.items():
                for start in self._next(*placed):
                    others, latest = starts.get(start, (0, deadline))
                    starts[start] = (others + count, max(latest, deadline))
            reached = {(piece, shift): way for (leg, shift), way in starts.items() for piece in self.starting[leg]}


def chains_of_legs(timetable: Timetable) -> Chains:
    span = timetable.ceilings.duty_span
    return Chains(
        [(Segment(leg),) for leg in timetable.schedule.legs],
        lambda piece: timetable.connections_after(piece[0]),
        lambda piece: piece[0].departure + span,
        timetable.ceilings.duty_size,
    )


def chains_of_duties(timetable: Timetable, duties: Collection[Duty], home: Home) -> Chains:
    ceilings = timetable.ceilings
    longest = ceilings.of(Scope.PAIRING, "duty_count").most
    if fewest := min((sum(not segment.deadhead for segment in duty) for duty in duties), default=0):
        longest = min(longest, min(len(timetable.schedule), ceilings.of(Scope.PAIRING, "leg_count").most) // fewest)
    return Chains(
        duties,
        lambda duty: timetable.after_rest(duty, home),
        lambda duty: ceilings.pairing_end(duty[0].departure, home),
        longest,
        home.base,
    )
