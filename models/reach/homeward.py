"""The quickest ways home for a crew that an engine has left on its way: one to take, or what is wrong with them."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count, islice, product

from models.domain.plan import Pairing, Segment
from models.domain.schedule import clock_text, to_datetime
from models.evaluate.check import Fault, Verdict, quota_faults
from models.evaluate.packing import Packing
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable
from models.rules import Scope

MOST_ROUTES, MOST_LEGS, MOST_TRIED = 8, 4, 150
VISITS = 3  # of an airport, in the search for routes

Route = tuple[Segment, ...]


def way_home(problem: Problem, timetable: Timetable, flown: Pairing, packing: Packing) -> Pairing | str:
    """A pairing, which is then in the `packing`; or why there is none."""
    last = flown.duties[-1][-1].leg
    ways = list(islice(_ways(problem, timetable, flown), MOST_TRIED))
    if not ways:
        landed = problem.schedule.clock(last.destination).local(last.arrival)
        since = f"{to_datetime(landed):%Y-%m-%d} {clock_text(landed)}"
        return f"it is at {last.destination} from {since}, and no flight takes it back to {flown.base}"
    verdicts = {way: problem.judge(way) for way in ways}
    legal = sorted((way for way in ways if not verdicts[way].faults), key=lambda way: verdicts[way].pay.cost)
    for way in legal:
        if way not in problem.forbidden and packing.add(way.operated, problem.usage(way)):
            return way
    nearest = legal[0] if legal else min(ways, key=lambda way: len(verdicts[way].faults))
    faults = verdicts[nearest].faults
    lasting = [fault for fault in problem.judge(flown).faults if _is_in_all(fault, verdicts.values())]
    if lasting and lasting[0].duty is not None:
        return f"what it has flown breaks {lasting[0].rule}: {lasting[0].message}"
    further = [segment.leg.id for segment in nearest.segments][sum(map(len, flown.duties)) :]
    going = f"going by {' and '.join(further)}" if further else "ending there"
    hindrance = f"breaks {faults[0].rule}: {faults[0].message}" if faults else _hindrance(problem, nearest, packing)
    return f"no legal way home was found from {last.destination}; {going} {hindrance}"


def _is_in_all(fault: Fault, verdicts: Iterable[Verdict]) -> bool:
    return all(any((other.rule, other.duty) == (fault.rule, fault.duty) for other in one.faults) for one in verdicts)


def _hindrance(problem: Problem, legal: Pairing, packing: Packing) -> str:
    if legal in problem.forbidden:
        return "is forbidden"
    if taken := [leg for leg in legal.operated if leg in packing.taken]:
        return f"needs to operate {taken[0]}, which another crew does"
    usage = dict(problem.usage(legal))
    over = quota_faults(problem.side_rows, [left - usage.get(row, 0) for row, left in enumerate(packing.room)])
    return f"breaks {next((fault.rule for fault in over), 'a quota')}"


def _ways(problem: Problem, timetable: Timetable, flown: Pairing) -> Iterator[Pairing]:
    """Each route with each choice of deadheads, and of rests where there is time for one."""
    if flown.duties[-1][-1].leg.destination == flown.base:
        yield flown
    for route in _routes(problem, timetable, flown):
        landings = [flown.arrival, *(segment.arrival for segment in route[:-1])]
        waits = [segment.departure - landed for segment, landed in zip(route, landings, strict=True)]
        rests = [
            [
                rests
                for rests in (False, True)
                if (wait >= timetable.shortest_stop if rests else wait <= timetable.longest_connection)
            ]
            or [2 * wait > timetable.shortest_stop + timetable.longest_connection]
            for wait in waits
        ]
        roles = [[True] if problem.listings.is_ride_only(segment.leg) else [False, True] for segment in route]
        for resting, riding in product(product(*rests), product(*roles)):
            duties = list(flown.duties)
            for segment, is_after_rest, deadhead in zip(route, resting, riding, strict=True):
                duties.append((*(() if is_after_rest else duties.pop()), segment._replace(deadhead=deadhead)))
            yield Pairing(flown.base, tuple(duties))


def _routes(problem: Problem, timetable: Timetable, flown: Pairing) -> Iterator[Route]:
    """The soonest home first. From each stop they take the next flight to each airport, at once or after a rest."""
    waits = 0, timetable.ceilings.shortest(Scope.CONNECTION), timetable.shortest_stop
    now = flown.arrival if problem.freeze is None else problem.freeze
    visits: dict[str, int] = {}
    order, found, base = count(1), 0, flown.base
    queue: list[tuple[int, int, str, Route]] = [(flown.arrival, 0, flown.duties[-1][-1].leg.destination, ())]
    while queue and found < MOST_ROUTES:
        landed, _, airport, route = heappop(queue)
        if route and airport == base:
            found += 1
            yield route
            continue
        visits[airport] = visits.get(airport, 0) + 1
        if visits[airport] > VISITS or len(route) == MOST_LEGS:
            continue
        onward = (timetable.departures.first_to_each(airport, max(landed + wait, now)) for wait in waits)
        for segment in dict.fromkeys(segment for firsts in onward for segment in firsts):
            heappush(queue, (segment.arrival, next(order), segment.leg.destination, (*route, segment)))
