"""Column generation on a whole small schedule."""

import numpy as np

from models.domain.progress import Budget
from models.search.colgen.generation import ColumnGeneration
from models.search.improve.incumbent import Incumbent
from models.search.master.columns import Columns
from models.search.network.legs import LegTable
from models.search.network.network import network_of
from models.search.parameters import Parameters
from models.search.pricing.duty_set import duty_sets
from models.search.run import Run
from models.solve import pose
from tests.models.exhaustive import legal_pairings


def generation_for(schedule, profile, parameters=None):
    problem = pose(schedule, profile)
    run = Run(parameters or Parameters(), Budget(), np.random.default_rng(0))
    incumbent = Incumbent(problem, LegTable.of(problem))
    network = network_of(problem, incumbent.table, incumbent.open_legs, run)
    return ColumnGeneration(duty_sets(network, np.inf, run), incumbent.full_room, run)


def every_column(generation):
    problem = generation.network.problem
    return Columns.from_pairings(generation.network, legal_pairings(problem.schedule, problem.profile))
