"""The baseline: textbook column generation. Our pricing, HiGHS for the relaxation, then HiGHS over the final pool."""

import highspy
import numpy as np

from models.domain.progress import Budget
from models.evaluate.problem import Answer
from models.search.colgen.generation import MOST_EFFORT, Generation, first_duals
from models.search.network.legs import Timetable
from models.search.network.network import Network
from models.search.pricing.shortlist import Duals
from models.solve import checked_plan, pose


def add_columns(highs, legs, costs):
    counts = (legs >= 0).sum(axis=1)
    starts, rows = (np.cumsum(counts) - counts).astype(np.int32), legs[legs >= 0].astype(np.int32)
    zeros = np.zeros(len(costs))
    highs.addCols(len(costs), costs, zeros, zeros + highspy.kHighsInf, len(rows), starts, rows, np.ones(len(rows)))


def solve_by_the_book(schedule, profile, seconds, seed, note):
    problem, budget, legs = pose(schedule, profile), Budget().within(seconds), len(schedule)
    network = Network(problem, Timetable.of(problem), np.ones(legs, np.bool_))
    pricer = Generation(network, np.zeros(0), first_duals(network), Budget(), seed)
    pricer.effort, pricer.quota = MOST_EFFORT, 90
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("random_seed", seed)
    # Of its methods, interior point without crossover converges soonest here; warm simplex stalls.
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "off")
    highs.addRows(legs, np.ones(legs), np.ones(legs), 0, np.zeros(legs, np.int32), np.zeros(0, np.int32), np.zeros(0))
    add_columns(highs, np.arange(legs)[:, None], np.full(legs, problem.penalty))
    while budget.left > seconds / 2:
        pricer.refresh()
        found = pricer.price(pricer.shortlists, pricer.duals, pricer.aim(99), 2 * legs)
        known = pricer.pool.size
        pricer.add(found.columns)
        add_columns(highs, pricer.pool.legs[known:], pricer.pool.cost[known:])
        if pricer.value - pricer.worth(found.duals) < 7e-4 * pricer.scale:
            break
        highs.run()
        pricer.duals = Duals.of(np.array(highs.getSolution().row_dual), np.zeros(0))

    def plan_of(values):
        chosen = pricer.pool.take(np.array(values)[legs:] > 0.5)
        return checked_plan(problem, Answer(tuple(chosen.pairings(network)), "textbook"))

    count = highs.getNumCol()
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    highs.setOptionValue("solver", "choose")
    highs.setOptionValue("run_crossover", "on")
    highs.setOptionValue("time_limit", budget.left)
    highs.cbMipImprovingSolution.subscribe(lambda event: note(plan_of(event.data_out.mip_solution)))
    highs.run()
    solution = highs.getSolution()
    return plan_of(solution.col_value) if solution.value_valid else None
