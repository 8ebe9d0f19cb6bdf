"""The rules on whole pairings that the walk keeps count of, as arrays."""

from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from models.rules.facts import DutyFacts, RestFacts
from models.search.arrays import Flags, Floats, Ints
from models.search.network.analysis import ResourceUse
from models.search.network.network import Network


class Resources(NamedTuple):
    """In a label, a resource has two fields: its amount, and what a rest would add. A window has one for each day."""

    most: Floats
    at_end_only: Flags
    by_rest: Floats  # [resource, what is kept or added, length of the rest]
    window_days: Ints
    window_most: Floats

    @property
    def fields(self) -> int:
        return 2 * len(self.most) + int(self.window_days.sum())


def resources_of(network: Network, longest_rest: int) -> Resources:
    resources, windows = network.analysis.resources, network.analysis.windows
    lengths = np.arange(longest_rest + 1 if resources else 1)
    by_rest = np.empty((2 * len(resources), len(lengths)))
    for row, values in enumerate(network.analysis.rest_use.run(network.table.algebra, SimpleNamespace(length=lengths))):
        by_rest[row] = values
    return Resources(
        np.array([resource.most for resource in resources], np.float64),
        np.array([resource.at_end_only for resource in resources], np.bool_),
        by_rest.reshape(len(resources), 2, len(lengths)),
        np.array([window.days for window in windows], np.int64),
        np.array([window.most for window in windows], np.float64),
    )


def resource_use(network: Network, duties: DutyFacts, count: int, trees: ResourceUse) -> Floats:
    """A row for each duty. For each resource: what it keeps, what it adds, and what a rest after it adds. Then, for
    each day from that of its report on, what it adds to each window."""
    analysis, algebra = network.analysis, network.table.algebra
    columns = []
    if analysis.resources:
        own, layover = trees.of_duty.run(algebra, duties), trees.of_layover.run(algebra, RestFacts(duties, None))
        columns = [one for number, last in enumerate(layover) for one in (*own[2 * number : 2 * number + 2], last)]
    use = np.empty((count, len(columns)))
    for place, column in enumerate(columns):
        use[:, place] = column
    if not (analysis.windows and count):
        return use
    report_day = duties.home.day(duties.report)
    by_day = np.zeros((count, int((duties.home.day(duties.release) - report_day).max()) + 1, len(analysis.windows)))
    for leg in duties.legs:
        day = (duties.home.day(leg.departure) - report_day).clip(0)
        for window, amount in enumerate(analysis.window_use.run(algebra, leg)):
            by_day[np.arange(count), day, window] += amount * leg.used
    return np.hstack([use, by_day.reshape(count, -1)])
