"""Re-solving a part of a plan. Polishing and the repair after an edit are this one mechanism.

It builds a network of just the days around the freed pairings, so it costs the same on any length of schedule.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.domain.progress import Budget
from models.domain.schedule import DAY
from models.search.arrays import UNLIMITED, Flags, Floats, Ints
from models.search.colgen.dive import Pace, best_of_pool, dive, objective
from models.search.colgen.generation import Generation, first_duals
from models.search.improve.incumbent import NOBODY, Incumbent, Snapshot
from models.search.master.columns import Columns
from models.search.network.legs import Timetable
from models.search.network.network import Network
from models.search.pricing.shortlist import Duals, thin_to_fit
from models.search.pricing.walk import Aim

MOST_DUTIES = 2_000_000
STAGE_3_LEGS = 200  # above this, the dive alone chooses


class Neighbourhood(NamedTuple):
    members: dict[int, Pairing]
    legs: Flags  # theirs, and the uncovered legs that go with them
    room: Floats


def free(plan: Snapshot, ranked: Iterable[int], size: int, loose: Flags) -> Neighbourhood:
    """The first of the ranked members that operate about `size` legs, and the loose legs."""
    members, legs, room = {}, loose.copy(), plan.room.copy()
    for number in ranked:
        if size <= 0:
            break
        if number != NOBODY and number not in members:
            member = plan.members[number]
            members[number], legs[member.legs] = member.pairing, True
            room, size = room + member.usage, size - len(member.legs)
    return Neighbourhood(members, legs, room)


def time_apart(timetable: Timetable, minutes: Ints) -> Ints:
    period = timetable.period
    return np.abs((minutes + period // 2) % period - period // 2) if period else np.abs(minutes)


def remoteness(timetable: Timetable, seeds: Ints) -> Floats:
    """For each leg, about how many flights lie between it and a seed at an airport that they share.

    Crews can swap only where they meet, and an hour at a hub holds more chances than a day at a spoke.
    """
    airport = np.concatenate([timetable.origin, timetable.destination])
    minute = np.concatenate([timetable.departure, timetable.arrival])
    minute = minute % timetable.period if timetable.period else minute
    keys, marked = (airport << 40) + minute, np.concatenate([seeds, seeds + len(timetable)])
    marked = marked[np.argsort(keys[marked])]
    following = np.searchsorted(keys[marked], keys)
    traffic, nearest = np.sqrt(np.bincount(airport))[airport], np.full(len(keys), np.inf)
    for other in (marked[following % len(marked)], marked[following - 1]):
        apart = time_apart(timetable, minute - minute[other]) + 30.0
        nearest = np.minimum(nearest, np.where(airport == airport[other], apart * traffic, 1e6 + apart * 1e3))
    return np.asarray(nearest.reshape(2, -1).min(axis=0))


def _around(timetable: Timetable, legs: Flags, margin: int) -> Flags:
    if timetable.period:
        return np.ones(len(timetable), np.bool_)
    first, last = timetable.departure[legs].min() - margin, timetable.arrival[legs].max() + margin
    return np.asarray((timetable.departure >= first) & (timetable.arrival <= last))


def _local_network(incumbent: Incumbent, near: Flags, operable: Flags) -> Network:
    rides = incumbent.problem.profile["duty.max_deadheads"]
    kept = near if rides else near & operable
    network = Network(incumbent.problem, incumbent.timetable.part(kept), operable[kept])
    thin_to_fit(network, MOST_DUTIES)
    return network


def rework(
    incumbent: Incumbent, part: Neighbourhood, duals: Duals | None, budget: Budget, seed: int, loyalty: float = 0.0
) -> float:
    """Solve a neighbourhood anew and keep the result if it is cheaper. Gives the gain.

    With `loyalty`, a pairing that stays as it is counts as cheaper by so many typical legs, so few change.
    """
    timetable, spanned = incumbent.timetable, part.legs.copy()
    spanned[[timetable.all_places[s.leg.id] for pairing in part.members.values() for s in pairing.segments]] = True
    loose = (part.legs & incumbent.uncovered).any()
    network = _local_network(incumbent, _around(timetable, spanned, 2 * DAY if loose else DAY // 2), part.legs)
    start = first_duals(network) if duals is None else Duals.of(duals.legs[network.timetable.place], duals.quotas)
    generation = Generation(network, part.room, start, budget, seed)
    # A little too much for every leg makes the pairings near the old optimum price out.
    generation.duals.legs[generation.open_legs] += generation.unit * generation.random.uniform(
        0, 0.1, generation.open_count
    )
    known = Columns.from_pairings(network, part.members.values())
    known = known._replace(cost=known.cost - loyalty * generation.unit)
    generation.add(known, share=1.0 if loyalty else 0.0)
    generation.effort = 1000
    generation.converge(2e-3, 12 if loyalty else 25, budget, most_effort=generation.effort)
    cutoff = objective(generation, known) - 1e-3 * generation.unit
    generation.tighten(0 if loyalty else 5, budget, cutoff)
    if not loyalty and generation.value - generation.gain > cutoff:
        return 0.0
    dived = dive(generation.fork(budget, 1), Pace(0.25 if loyalty else 0.07, 1, 3), cutoff=cutoff)
    best = known if dived is None else min(known, dived, key=lambda plan: objective(generation, plan))
    if loyalty and generation.open_count <= STAGE_3_LEGS:
        generation.add(known)
        best = best_of_pool(generation, best, 5 * generation.open_count, budget.within(0.25))
    return 0.0 if best is known else incumbent.exchange(part.members, best.pairings(network))


def ways_to_cover(incumbent: Incumbent, legs: Flags, budget: Budget) -> list[Pairing]:
    """Legal pairings that operate these legs, whoever has the other legs now. A leg in none is likely hopeless."""
    reach = min(incumbent.problem.profile["pairing.max_days"], 4) * DAY
    network = _local_network(incumbent, _around(incumbent.timetable, legs, reach), incumbent.open_legs)
    guess, wanted = first_duals(network), legs[network.timetable.place]
    # With the other legs worth less than they cost, the pairings found take few of them.
    duals = Duals.of(np.where(wanted, incumbent.problem.penalty, guess.legs / 2), guess.quotas)
    generation = Generation(network, incumbent.full_room, duals, budget, 0)
    aim = Aim(0.0, 0.4, False, UNLIMITED, 3, 2000, 4)
    found = generation.price(generation.shortlists_for(duals, 0.0, 20), duals, aim, 20 * int(wanted.sum())).columns
    return found.take(found.legal & found.touching(wanted)).pairings(network)
