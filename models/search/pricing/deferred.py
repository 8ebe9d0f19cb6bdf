"""The rules and costs that pricing could not apply, on the pairings that it found."""

from collections.abc import Sequence

import numpy as np

from models.rules import Scope
from models.search.arrays import Flags
from models.search.master.columns import Columns
from models.search.network.body_clocks import body_clocks
from models.search.network.facts import pairing_columns
from models.search.network.legs import OPENS
from models.search.network.network import Network

DEFERRED = (Scope.REST, Scope.PAIRING)


def with_deferred_rules(network: Network, columns: Columns, scopes: Sequence[Scope] = DEFERRED) -> Columns:
    """The columns with their true cost and legality. `estimate` stays what pricing took them to cost."""
    table, profile = network.table, network.problem.profile
    legal, cost, credit = columns.legal.copy(), columns.cost.copy(), columns.credit.copy()
    first_day, days = columns.first_day.copy(), columns.days.copy()
    for base in np.unique(columns.base).tolist():
        own = np.flatnonzero(columns.base == base)
        facts = pairing_columns(table, columns.paths[own], table.home(network.problem.bases[base]))
        for scope in scopes:
            for thing, used in facts.things(scope) if profile.conditions[scope] else ():
                legal[own] &= np.logical_not(used) | profile.conditions[scope].hold(thing, table.algebra)
        _, credit[own], items = profile.costs.itemised(facts, table.algebra)
        cost[own] = np.round(sum(item.cost for item in items), 9)
        first_day[own], days[own] = facts.home.day(facts.report), facts.days
    return columns._replace(legal=legal, cost=cost, credit=credit, first_day=first_day, days=days)


def with_body_clocks(network: Network, columns: Columns) -> Columns:
    """The checker judges those that rest at a far airport, since trees on columns take the crew's usual state."""
    table = network.table
    far = np.array([body_clocks(table).far_from(table.whole.code(base)) for base in network.problem.bases])
    rests = (columns.paths[:, 1:] >= 0) & (columns.paths[:, 1:] & OPENS > 0)
    is_stray = (rests & far[columns.base[:, None], (columns.paths[:, :-1] >> 2) % len(table)]).any(axis=1)
    return checked(network, columns, np.asarray(is_stray))


def checked(network: Network, columns: Columns, which: Flags) -> Columns:
    """With the checker's verdict on some of them."""
    legal, cost, credit = columns.legal.copy(), columns.cost.copy(), columns.credit.copy()
    for column, pairing in zip(np.flatnonzero(which).tolist(), columns.take(which).pairings(network), strict=True):
        verdict = network.problem.judge(pairing)
        legal[column], cost[column], credit[column] = not verdict.faults, verdict.pay.cost, verdict.pay.credit
    return columns._replace(legal=legal, cost=cost, credit=credit)
