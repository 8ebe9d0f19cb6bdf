"""Covering the legs that a plan leaves, changing as little of it as will do."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from models.domain.plan import Pairing
from models.domain.schedule import DAY
from models.reach.uncovered import obstacles
from models.rules.trees.analysis import UNLIMITED
from models.search.arrays import Flags, Ints
from models.search.colgen.generation import ColumnGeneration
from models.search.improve.incumbent import NOBODY, Incumbent
from models.search.improve.nearness import remoteness
from models.search.improve.neighbourhood import around, crews_copies, free, local_duties, repaired, where_now
from models.search.improve.rides import Offer, Rides
from models.search.master.duals import Duals
from models.search.network.analysis import analysis_of
from models.search.pricing.shortlist import Selection
from models.search.pricing.walk import Goal
from models.search.run import OutOfTimeError, Run

APART = 3 * DAY  # loose legs further apart are covered one group after another
REACH = 4 * DAY  # how far from a loose leg its pairing is looked for
LONGEST_GROUP = 8 * DAY


def cover(incumbent: Incumbent, loose: Flags, run: Run, *, is_edit: bool = False) -> set[str]:
    """Cover those of these legs that are uncovered. Gives ids of legs that a legal pairing is known to operate."""
    coverable: set[str] = set()
    with suppress(OutOfTimeError):
        for group in _groups(incumbent, np.flatnonzero(loose & incumbent.uncovered)):
            run.on_time()
            left = group[incumbent.owner[group] == NOBODY]
            # An edit's first try takes less time than a look at what is hopeless, and nearly always covers all.
            ways = _cover_group(incumbent, left if is_edit else _hopeful(incumbent, left), run, is_edit)
            coverable.update(leg for pairing in ways for leg in pairing.operated)
    return coverable


def _hopeful(incumbent: Incumbent, legs: Ints) -> Ints:
    table = incumbent.table
    ruled_out = obstacles(incumbent.problem).of_each([table.whole.leg(leg) for leg in legs.tolist()])
    return legs[table.is_flown[legs] | np.array([not obstacle for obstacle in ruled_out], np.bool_)]


def _groups(incumbent: Incumbent, legs: Ints) -> Iterator[Ints]:
    departure = np.maximum(incumbent.table.departure, incumbent.problem.freeze or incumbent.table.departure.min())
    for group in np.split(legs, np.flatnonzero(np.diff(departure[legs]) > APART) + 1) if len(legs) else ():
        stretch = (departure[group] - departure[group[0]]) // LONGEST_GROUP
        yield from np.split(group, np.flatnonzero(np.diff(stretch)) + 1)


def _cover_group(incumbent: Incumbent, loose: Ints, run: Run, is_edit: bool) -> list[Pairing]:
    """Free ever more pairings around the loose legs. Gives the ways to cover them that it came across."""
    table, ways, needed = incumbent.table, [], loose
    for attempt, size in enumerate(run.parameters.repair_sizes):
        if attempt:
            # What the first try left may need legs far away, or be hopeless.
            loose = _hopeful(incumbent, loose) if is_edit else loose
            if not len(loose):
                break
            ways += (found := _ways_to_cover(incumbent, loose, run, is_edit))
            needed = _operated(incumbent, found)
            loose = np.intersect1d(loose, needed)
        if not len(loose) or run.spent:
            break
        near = where_now(table, around(table, needed, REACH))
        ranked = near[np.argsort(remoteness(table, near, where_now(table, needed)), kind="stable")]
        part = free(incumbent, ranked, size, loose)
        is_everything = len(part.members) == len(incumbent.members)
        if (pairings := repaired(part, run, Offer(1 + attempt, ways) if is_edit else None)) is not None:
            incumbent.exchange(part.members, pairings)
        loose = np.sort(part.legs[(incumbent.owner[part.legs] == NOBODY) & (table.penalty[part.legs] > 0)])
        if not len(loose) or (attempt and is_everything):
            break
    return ways


def _operated(incumbent: Incumbent, pairings: Iterable[Pairing]) -> Ints:
    rows = incumbent.table.whole.rows
    return np.unique(np.array([leg for pairing in pairings for legs in rows(pairing) for leg in legs], np.int64))


def _ways_to_cover(incumbent: Incumbent, legs: Ints, run: Run, is_edit: bool) -> list[Pairing]:
    """Legal pairings that operate these legs, whoever has the other legs now. A leg in none is likely hopeless."""
    problem, table = incumbent.problem, incumbent.table
    near = around(table, legs, min(REACH, analysis_of(problem.profile).ceilings.pairing_span))
    if is_edit and len(near) > run.parameters.rideable and not table.period:
        there = near[table.is_flown[near] & np.isin(table.destination[near], table.origin[legs])]
        copies = crews_copies(table, np.append(legs, there))
        near = np.unique(np.concatenate([legs, copies, Rides(table, near, 2).within_two(where_now(table, legs))]))
    duties = local_duties(
        problem, table, near, near[incumbent.open_legs[near]], run.parameters.neighbourhood_duties, run
    )
    network, wanted = duties[0].network, np.isin(duties[0].network.table.place, legs)
    # With the other legs worth less than they cost, the pairings found take few of them.
    duals = Duals.of(np.where(wanted, network.table.penalty, network.guess / 2), np.zeros(len(incumbent.room)))
    generation = ColumnGeneration(duties, incumbent.full_room, run, duals)
    shortlists = generation.shortlists_for(duals, Selection(0.0, 20))
    found = generation.price(shortlists, duals, Goal(0.0, 0.4, 3, 2000, UNLIMITED), 20 * len(legs)).columns
    return found.take(found.legal & found.touching(wanted)).pairings(network)
