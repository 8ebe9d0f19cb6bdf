"""Solving a part of a plan anew. Large neighbourhood search and the repair after an edit are this one mechanism.

It builds a network of just the days around the freed pairings, so it costs the same on any length of schedule.
"""

from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.domain.schedule import DAY
from models.evaluate.problem import Problem
from models.rules import Scope
from models.search.arrays import Floats, Ints
from models.search.colgen.dive import dive
from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.rounding import best_of_pool
from models.search.improve.incumbent import NOBODY, Incumbent
from models.search.improve.rides import Offer, Rides
from models.search.master.columns import Columns
from models.search.master.duals import Duals
from models.search.network.analysis import analysis_of
from models.search.network.flown import frozen_network
from models.search.network.legs import LegTable
from models.search.pricing.duty_set import DutySet, duty_sets
from models.search.run import Run


class Neighbourhood(NamedTuple):
    """All that a thread needs, so that the incumbent may change meanwhile."""

    problem: Problem
    table: LegTable
    members: dict[int, Pairing]
    legs: Ints  # theirs, and the uncovered legs that go with them
    loose: Ints
    room: Floats


def free(incumbent: Incumbent, ranked: Ints, size: int, loose: Ints) -> Neighbourhood:
    """The loose legs, and the members that operate the first of the ranked legs, up to about `size` legs."""
    members = {}
    if len(copies := crews_copies(incumbent.table, loose)):
        loose = np.union1d(loose, copies[incumbent.open_legs[copies]])
    for number in incumbent.owner[ranked].tolist():
        if size <= 0:
            break
        if number != NOBODY and number not in members:
            members[number] = incumbent.members[number]
            size -= len(members[number].legs)
    legs = np.array([*loose.tolist(), *(leg for member in members.values() for leg in member.legs)], np.int64)
    pairings = {number: member.pairing for number, member in members.items()}
    room = incumbent.room + incumbent.usage(members.values())
    return Neighbourhood(incumbent.problem, incumbent.table, pairings, legs, loose, room)


def crews_copies(table: LegTable, legs: Ints) -> Ints:
    """All that those crews have flown which have a copy among these legs."""
    crews = np.unique(table.column("crew")[legs])
    return np.concatenate([legs[:0], *(table.whole.crews[crew] for crew in crews[crews >= 0].tolist())])


def around(table: LegTable, legs: Ints, margin: int) -> Ints:
    return table.between(int(table.departure[legs].min()) - margin, int(table.arrival[legs].max()) + margin)


def local_duties(problem: Problem, table: LegTable, near: Ints, operable: Ints, most: float, run: Run) -> list[DutySet]:
    """The duties that operate only the `operable` ones of the `near` legs, and ride only those near."""
    is_operable = np.isin(near, operable)
    if not analysis_of(problem.profile).ceilings.of(Scope.DUTY, "deadhead_count").most:
        near, is_operable = near[is_operable], is_operable[is_operable]
    return duty_sets(frozen_network(problem, table.part(near), is_operable, run), most, run)


def _generation(part: Neighbourhood, duals: Duals | None, run: Run, offer: Offer | None = None) -> ColumnGeneration:
    """With an `offer`, only few of a large schedule's legs can be ridden."""
    table, spanned = part.table, _taken(part)
    near = around(table, spanned, 2 * DAY if len(part.loose) else DAY // 2)
    if offer and len(near) > run.parameters.rideable and not table.period:
        near = np.union1d(spanned, _rides(part, near, offer, run))
    duties = local_duties(part.problem, table, near, part.legs, run.parameters.neighbourhood_duties, run)
    start = duals and Duals.of(duals.legs[duties[0].network.table.place], duals.side)
    generation = ColumnGeneration(duties, part.room, run, start)
    master = generation.master
    # A little too much for every leg makes the pairings near the old optimum price out.
    master.duals.legs[master.open_legs] += master.unit * run.random.uniform(0, 0.1, master.open_count)
    generation.breadth = run.parameters.neighbourhood_pace.breadth
    return generation


def _rides(part: Neighbourhood, near: Ints, offer: Offer, run: Run) -> Ints:
    """A loose leg may be reached from any base, or from where the other legs go. Those only need the way home."""
    table, rides = part.table, Rides(part.table, near, offer.most)
    legs, loose = where_now(table, part.legs), where_now(table, part.loose)
    met = legs if len(loose) <= run.parameters.few_loose else legs[:0]
    airports = np.unique(np.concatenate([rides.bases, table.origin[met], table.destination[met]]))
    own = np.array([table.whole.code(pairing.base) for pairing in part.members.values()] or rides.bases)
    known = table.whole.places(segment.leg.id for way in offer.ways for segment in way.segments)
    return np.concatenate([rides.between(loose, airports), rides.between(legs, np.unique(own)), known[known >= 0]])


def where_now(table: LegTable, legs: Ints) -> Ints:
    """Crews can swap nothing that they have flown, so the last leg of each stands for all its past."""
    if not (is_flown := table.is_flown[legs]).any():
        return legs
    lasts = [table.whole.crews[crew][-1] for crew in np.unique(table.column("crew")[legs[is_flown]]).tolist()]
    return np.union1d(legs[~is_flown], lasts)


def _taken(part: Neighbourhood) -> Ints:
    """Its legs, those that its members ride, and all that its crews have flown."""
    ridden = part.table.whole.places(segment.leg.id for one in part.members.values() for segment in one.segments)
    return np.unique(np.concatenate([part.legs, ridden[ridden >= 0], crews_copies(part.table, part.legs)]))


def cheaper(part: Neighbourhood, duals: Duals | None, run: Run) -> list[Pairing] | None:
    """Pairings that cost less than the members, if some are found."""
    generation, parameters = _generation(part, duals, run), run.parameters
    master, known = generation.master, Columns.from_pairings(generation.network, part.members.values())
    master.add(known)
    generation.converge(parameters.neighbourhood_settled, parameters.neighbourhood_rounds, widen=False)
    cutoff = master.objective(known) - 1e-3 * master.unit
    generation.tighten(parameters.neighbourhood_cut_rounds, enough=cutoff)
    if master.value - generation.gain > cutoff:
        return None
    dived = dive(generation.fork(run), parameters.neighbourhood_pace, cutoff=cutoff)
    return dived.pairings(generation.network) if dived is not None and master.objective(dived) < cutoff else None


def repaired(part: Neighbourhood, run: Run, offer: Offer | None = None) -> list[Pairing] | None:
    """The same, but a pairing that stays as it is counts as cheaper, so few change."""
    generation, parameters = _generation(part, None, run, offer), run.parameters
    master, known = generation.master, Columns.from_pairings(generation.network, part.members.values())
    known = known._replace(cost=known.cost - parameters.loyalty * master.unit)
    master.add(known, 1.0)
    generation.converge(parameters.neighbourhood_settled, parameters.repair_rounds, widen=False)
    dived = dive(generation.fork(run), parameters.repair_pace, cutoff=master.objective(known) - 1e-3 * master.unit)
    best = known if dived is None else min(known, dived, key=master.objective)
    if master.open_count <= parameters.partitioned:
        master.add(known)
        best = best_of_pool(master, best, 5 * master.open_count, parameters.partition_effort / 2, run)
    return None if best is known else best.pairings(generation.network)
