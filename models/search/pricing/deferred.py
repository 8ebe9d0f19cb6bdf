"""The rules and costs that pricing could not apply, on the pairings that it found."""

import numpy as np

from models.rules import Scope
from models.search.master.columns import Columns
from models.search.network.facts import pairing_columns
from models.search.network.network import Network


def with_deferred_rules(network: Network, columns: Columns) -> Columns:
    """The columns with their true cost and legality. `estimate` stays what pricing took them to cost."""
    table, profile = network.table, network.problem.profile
    legal, cost, credit = columns.legal.copy(), columns.cost.copy(), columns.credit.copy()
    for base in np.unique(columns.base).tolist():
        own = np.flatnonzero(columns.base == base)
        facts = pairing_columns(table, columns.paths[own], table.home(network.problem.bases[base]))
        for scope in (Scope.REST, Scope.PAIRING):
            for thing, used in facts.things(scope) if profile.conditions[scope] else ():
                legal[own] &= np.logical_not(used) | profile.conditions[scope].hold(thing, table.algebra)
        _, credit[own], items = profile.costs.itemised(facts, table.algebra)
        cost[own] = np.round(sum(item.cost for item in items), 9)
    return columns._replace(legal=legal, cost=cost, credit=credit)
