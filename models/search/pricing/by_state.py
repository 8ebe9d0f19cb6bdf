"""What each duty costs, owes and uses up, in each state that the crew can report in."""

from typing import Any, NamedTuple

import numpy as np

from models.rules.body_clock import UNACCLIMATISED_LOSS
from models.rules.facts import RestFacts
from models.search.arrays import Floats, Ints
from models.search.network.body_clocks import AT_HOME, EASA, LOCAL, STATES, UNSETTLED, body_clocks
from models.search.network.facts import LateFacts
from models.search.network.network import Network
from models.search.network.rests import tightest
from models.search.pricing.resources import resource_use


class ByState(NamedTuple):
    surcharge: Floats  # beyond the duty's lenient cost; NEVER where it is illegal
    rest_owed: Ints
    resource_use: Floats


def by_state(network: Network, duties: Any, count: int) -> ByState:
    analysis, algebra = network.analysis, network.table.algebra
    owed = tightest(analysis.rest_owed, LateFacts(lambda: RestFacts(duties, None)), algebra, 0)
    owed = np.broadcast_to(owed, count).astype(np.int32)[:, None]
    use = resource_use(network, duties, count, analysis.use)[:, None]
    if not (rules := analysis.states):
        return ByState(np.zeros((count, 0)), owed, np.ascontiguousarray(use))
    found = ByState(np.zeros((count, STATES)), owed.repeat(STATES, axis=1), use.repeat(STATES, axis=1))
    is_easa = body_clocks(network.table).regulation == EASA
    unsettled = (0, 0, 1) if is_easa else (0, UNACCLIMATISED_LOSS, 0)
    exact = {AT_HOME: (0, 0, 0), UNSETTLED: unsettled, LOCAL: (duties.local_shift, 0, 0)} if count else {}
    for state, (shift, loss, unknown) in exact.items():
        facts: Any = LateFacts(lambda: duties, clock_shift=shift, flight_duty_loss=loss, clock_unknown=unknown)
        (found.surcharge[:, state],) = rules.surcharge.run(algebra, facts)
        found.rest_owed[:, state] = np.maximum(
            owed[:, 0], tightest(rules.rest_owed, RestFacts(facts, None), algebra, 0)
        )
        found.resource_use[:, state] = resource_use(network, facts, count, analysis.exact_use)
    return found
