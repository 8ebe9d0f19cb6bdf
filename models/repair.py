"""Re-solving after an edit: keep what is still legal, mend the rest, and account for every crew on its way."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from math import inf
from typing import TYPE_CHECKING

from models.domain.lineage import Earlier
from models.domain.plan import Outline, Pairing, Plan, Stranded
from models.evaluate.check import Judged, judged, quota_faults
from models.evaluate.ledger import ledger
from models.evaluate.past import Crew
from models.evaluate.problem import Answer, Problem, Say
from models.reach.given_up import GivenUp, still_given_up
from models.reach.homeward import way_home
from models.reach.uncovered import obstacles

if TYPE_CHECKING:
    from models.search.arrays import Flags
    from models.search.colgen.certificate import Certificate
    from models.search.improve.incumbent import Incumbent
    from models.search.run import Run

MOST_EXPLAINED = 100  # stranded crews
FEW_LEGS = 3000  # with no more, there is time to try every uncovered leg again after each edit
MOST_NEW_LEGS = 120  # so many are repaired, whatever their share
NOT_HOME = "no legal way home was found"


@dataclass
class Memory:
    """What a solve has learnt that makes the next one quicker, after an edit."""

    last: tuple[Problem, Plan] | None = None
    certificate: "Certificate | None" = None

    def given_up(self, problem: Problem) -> GivenUp:
        return still_given_up(*self.last, problem) if self.last and len(problem.schedule) > FEW_LEGS else GivenUp()


def still_legal(problem: Problem, previous: Iterable[Pairing | Outline], crews: Sequence[Crew] = ()) -> list[Pairing]:
    """Those of an earlier plan's pairings that can stay beside the locks and each other.

    Of those that began before the freeze, only the `crews` on their way count, and they have first call on quotas.
    """
    later: Iterable[Judged] = filter(None, judged(previous, problem.schedule, problem.profile))
    if (freeze := problem.freeze) is not None:
        later = chain((crew.planned for crew in crews if crew.planned), (o for o in later if o.departure >= freeze))
    bases = set(problem.bases)
    legal = [one for one in later if not one.verdict.faults and one.pairing.base in bases]
    if problem.schedule.period.minutes:
        legal = problem.judged(one.pairing.canonical() for one in legal)
    if problem.forbidden:
        firsts = {pairing.duties[0][0].leg.id for pairing in problem.forbidden}
        legal = [
            one
            for one in legal
            if one.pairing.duties[0][0].leg.id not in firsts or one.pairing not in problem.forbidden
        ]
    sums = ledger(legal, rows := problem.side_rows)
    are_disjoint = sums.is_sound and sums.operated.keys().isdisjoint(problem.locked_legs)
    if are_disjoint and not any(quota_faults(rows, sums.room_within(problem.room))):
        return [one.pairing for one in legal]
    packing = problem.packing()
    return [one.pairing for one in legal if packing.add(one.operated, rows.usage(one.verdict.footprint))]


def is_carry_in(incumbent: "Incumbent", earlier: Earlier) -> bool:
    """Last month's plan knows few of the legs after the freeze, so there is nothing to repair."""
    table, ahead = incumbent.table, ~incumbent.table.is_flown
    most = max(MOST_NEW_LEGS, (incumbent.open_legs & ahead).sum() / 2)
    if incumbent.problem.freeze is None or len(loose := (incumbent.uncovered & ahead).nonzero()[0]) <= most:
        return False
    return len({table.whole.leg(place).id for place in loose.tolist()} - earlier.leg_ids) > most


def repair(incumbent: "Incumbent", loose: "Flags", given_up: GivenUp, run: "Run", say: Say) -> Answer:
    """Cover these legs around the incumbent's pairings."""
    from models.search.improve.cover import cover

    say("partition", f"Keeping {len(incumbent.members):,} pairings, and mending the rest")
    whole, loose = incumbent.table.whole, loose.copy()
    loose[whole.places(given_up.legs)] = False
    for flown in given_up.crews:
        for crew in incumbent.problem.crews.get(flown, ()):
            loose[whole.crews[crew]] = False
    with ThreadPoolExecutor(run.workers) as threads:
        coverable = cover(incumbent, loose, replace(run, threads=threads), is_edit=True)
    return Answer((*incumbent.problem.locked, *incumbent.pairings), "search", coverable=frozenset(coverable))


def bound_again(incumbent: "Incumbent", memory: Memory, prices: str, run: "Run", found: Callable[[float], None]) -> str:
    """Ever better bounds: first from the last proof, then from a new relaxation where that is quick or the only way.

    Gives the prices that the plan should carry from now on.
    """
    from models.search.colgen.prices import from_prices, prices_text
    from models.search.engine import Search
    from models.search.improve.reproving import bound_of, reproved
    from models.search.run import OutOfTimeError

    best, locked_cost, parameters = -inf, incumbent.problem.locked_cost, run.parameters

    def offer(bound: float | None) -> None:
        nonlocal best
        if bound is not None and bound > best:
            found(best := bound)

    whole, open_legs = incumbent.table.whole, incumbent.open_legs
    known = memory.certificate and memory.certificate.carried_to(whole, open_legs)
    known = known if known and known.is_informed else from_prices(prices, whole, open_legs)
    if known and known.is_informed:
        with ThreadPoolExecutor(run.workers) as threads, suppress(OutOfTimeError):
            for settled in reproved(known, incumbent, replace(run, threads=threads)):
                memory.certificate = known = settled
            offer(None if known.in_doubt.any() else bound_of(known, incumbent))
    is_near = incumbent.objective + locked_cost - best < parameters.small_gap * (incumbent.cost + locked_cost)
    if run.spent or is_near or (best > -inf and open_legs.sum() > parameters.relaxed_again):
        return prices
    search, carried = Search(incumbent, run, lambda *_: None, is_planned=True), best
    offer(search.run(lambda answer: offer(answer.lower_bound), only_bound=True).lower_bound)
    if best == carried or (certificate := search.certificate) is None:
        return prices
    memory.certificate = certificate
    return prices_text(certificate) if search.legs > parameters.large else ""


def brought_home(problem: Problem, crews: Sequence[Crew], answer: Answer) -> tuple[Answer, list[Stranded]]:
    """A crew that the answer leaves on its way takes any quick way home, however dear, or else is stranded.

    The engine's bound is then for another objective than the plan's, and is dropped.
    """
    if not (left := _left_on_the_way(problem, crews, answer)):
        return answer, []
    pairings, stranded, packing = list(answer.pairings), [], problem.packing()
    for one in problem.judged(pairings):
        packing.add(one.operated, problem.side_rows.usage(one.verdict.footprint))  # the locked ones are in it already
    for number, crew in enumerate(left):
        is_tried = answer.ending and number < MOST_EXPLAINED
        way = way_home(problem, obstacles(problem).timetable, crew.flown, packing) if is_tried else NOT_HOME
        if isinstance(way, Pairing):
            pairings.append(way)
        else:
            stranded.append(Stranded(crew.name, crew.flown, way))
    ending = "repaired" if answer.ending == "proved optimal" else answer.ending
    return answer._replace(pairings=tuple(pairings), lower_bound=None, ending=ending), stranded


def _left_on_the_way(problem: Problem, crews: Sequence[Crew], answer: Answer) -> list[Crew]:
    same = {id(pairing) for pairing in answer.pairings}
    changed = [crew for crew in crews if not (crew.planned and id(crew.planned.pairing) in same)]
    known = {id(pairing) for pairing in problem.locked} | {id(crew.planned.pairing) for crew in crews if crew.planned}
    new = [pairing for pairing in answer.pairings if id(pairing) not in known and problem.is_past(pairing.departure)]
    served, left = Counter(pairing.before(problem.freeze) for pairing in new), []
    # Of crews with the same past, one whose pairing is still there is the one that is served.
    for crew in sorted(changed, key=lambda crew: not (crew.planned and crew.planned.pairing in new)):
        served[crew.flown] -= 1
        if served[crew.flown] < 0:
            left.append(crew)
    if +served:
        raise AssertionError(f"engine {answer.engine} made a pairing that changes the past")
    return left
