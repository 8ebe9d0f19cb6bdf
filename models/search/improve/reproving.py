"""Settling the doubts that an edit leaves in a certificate, one stretch of days after another."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from models.reach.uncovered import obstacles
from models.search.arrays import Floats, Ints
from models.search.colgen.bound import prove
from models.search.colgen.certificate import Certificate
from models.search.colgen.generation import ColumnGeneration
from models.search.improve.incumbent import NOBODY, Incumbent
from models.search.improve.neighbourhood import around, local_duties
from models.search.master.duals import Duals
from models.search.network.analysis import analysis_of
from models.search.network.network import Network
from models.search.run import Run


def reproved(certificate: Certificate, incumbent: Incumbent, run: Run) -> Iterator[Certificate]:
    """Each has fewer legs in doubt. The last has none, unless a proof has failed."""
    problem, table = incumbent.problem, incumbent.table
    span, doubtful = analysis_of(problem.profile).ceilings.pairing_span, np.flatnonzero(certificate.in_doubt)
    breaks = np.flatnonzero(np.diff(table.departure[doubtful]) > (inf if table.period else 2 * span)) + 1
    for stretch in np.split(doubtful, breaks) if len(doubtful) else ():
        near, duals, floor = around(table, stretch, span), certificate.legs.copy(), certificate.floor
        if len(operable := near[incumbent.open_legs[near]]):
            duties = local_duties(problem, table, near, operable, inf, run)
            network = duties[0].network
            _fit(duals, certificate.side, network, incumbent)
            start = Duals.of(duals[network.table.place], certificate.side)
            generation = ColumnGeneration(duties, incumbent.full_room, run, start)
            generation.relaxed, generation.banned = True, generation.banned[:0]
            if (proof := prove(generation, 0.0)) is None:
                return
            duals[network.table.place], floor = proof.duals.legs, min(floor, proof.floor)
            if not np.array_equal(proof.duals.side, certificate.side):  # saved ones may be beyond their limits
                return
        in_doubt = certificate.in_doubt.copy()
        in_doubt[stretch] = False
        yield (certificate := replace(certificate, in_doubt=in_doubt, legs=duals, floor=floor))


def _fit(duals: Floats, side: Floats, network: Network, incumbent: Incumbent) -> None:
    """A proof takes a pairing's excess off all its legs alike. In the plan's pairings, the dearest is to blame."""
    places, guess = network.table.place, np.zeros(len(duals))
    guess[places] = network.guess
    unknown = np.isnan(duals[places])
    known = places[~unknown & (network.guess > 0)]
    share = float(np.median(duals[known] / guess[known])) if len(known) else 1.0
    duals[places[unknown]] = np.minimum(share * network.guess, network.table.penalty)[unknown]
    for number in set(incumbent.owner[places].tolist()) - {NOBODY}:
        member = incumbent.members[number]
        cost = member.cost + sum(side[row] * use for row, use in incumbent.problem.side_rows.usage(member.footprint))
        if (excess := duals[member.legs].sum() - cost) > 0:
            duals[member.legs[int(np.argmax(duals[member.legs] - guess[member.legs]))]] -= excess


def bound_of(certificate: Certificate, incumbent: Incumbent) -> float:
    """With the locked pairings. A leg that no legal pairing operates costs every plan its penalty."""
    problem, table = incumbent.problem, incumbent.table
    left: Ints = np.flatnonzero(incumbent.uncovered & ~table.is_flown)
    ruled_out = obstacles(problem).of_each([table.whole.leg(leg) for leg in left.tolist()])
    hopeless = left[np.array([bool(obstacle) for obstacle in ruled_out], np.bool_)]
    unclaimed = float((table.penalty[hopeless] - certificate.legs[hopeless]).sum())
    return problem.locked_cost + max(0.0, certificate.bound + unclaimed)
