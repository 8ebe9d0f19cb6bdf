from itertools import combinations
from math import inf
from random import Random

import pytest

from models.domain.progress import Budget
from models.stages.partition import Partitioning, SideConstraints, partition, whole


def objective(problem, chosen):
    """None if the choice is not allowed."""
    rows = [row for column in chosen for row in problem.columns[column]]
    if len(set(rows)) < len(rows) or sum(problem.side.usage[j][0][1] for j in chosen) > problem.side.room[0]:
        return None
    return sum(problem.costs[j] for j in chosen) + problem.penalty * (problem.rows - len(rows))


@pytest.mark.parametrize("seed", range(20))
def test_it_equals_trying_every_choice(seed):
    dice = Random(seed)
    columns = [dice.sample(range(6), dice.randint(1, 3)) for _ in range(10)]
    side = SideConstraints([[(0, dice.choice([0, 1, 1.5]))] for _ in columns], [2.5 if seed % 2 else 99], [inf])
    problem = Partitioning(6, columns, [dice.randrange(6000) / 60 for _ in columns], 70, side)
    every = (objective(problem, chosen) for size in range(7) for chosen in combinations(range(10), size))
    choice = partition(problem, Budget())
    assert choice.proved
    assert objective(problem, choice.columns) == pytest.approx(min(value for value in every if value is not None))


@pytest.mark.parametrize(
    ("tie_breaks", "chosen"), [([[3, 1, 1]], [1, 2]), ([[1, 1, 1]], [0]), ([[2, 1, 1], [5, 1, 1]], [1, 2])]
)
def test_ties_are_broken_in_order(tie_breaks, chosen):
    problem = Partitioning(2, [[0, 1], [0], [1]], [10, 5, 5], None)
    assert partition(problem, Budget(), tie_breaks=tie_breaks).columns == chosen


def test_without_a_penalty_every_row_must_be_covered():
    assert partition(Partitioning(3, [[0, 1], [1, 2]], [1, 1], None), Budget()) is None


def test_a_spent_budget_gives_no_choice():
    assert partition(Partitioning(1, [[0]], [1], 5), Budget(stop=lambda: True)) is None


def test_amounts_become_whole_without_loss():
    assert whole([0.25, 1 / 60, 3], 10)[0] == [15, 1, 180]


@pytest.mark.parametrize("seed", range(40))
def test_soft_rows_floors_and_a_penalty_for_each_row(seed):
    dice = Random(seed)
    columns = [dice.sample(range(6), dice.randint(1, 3)) for _ in range(9)]
    costs, penalties = [dice.uniform(0, 90) for _ in columns], [dice.choice([0, 40.5, 200]) for _ in range(6)]
    usage = [[(0, dice.randint(0, 2)), (1, dice.uniform(0, 500)), (2, -dice.uniform(0, 500))] for _ in columns]
    side = SideConstraints(usage, [3, 400, dice.choice([-700, -1e9])], [inf, 1 / 7, dice.choice([0, 0.3])])

    def objective(chosen):
        covered = [row for column in chosen for row in columns[column]]
        over = [sum(usage[column][row][1] for column in chosen) - side.room[row] for row in range(3)]
        if len(set(covered)) < len(covered) or over[0] > 0:
            return inf
        left = sum(penalty for row, penalty in enumerate(penalties) if row not in covered)
        return sum(costs[column] for column in chosen) + left + sum(max(0, over[n]) * side.costs[n] for n in (1, 2))

    choice = partition(Partitioning(6, columns, costs, penalties, side), Budget(), hint=[0], tie_breaks=[[1] * 9])
    best = min(objective(chosen) for size in range(7) for chosen in combinations(range(9), size))
    assert choice.slack < 1e-5
    assert objective(choice.columns) == pytest.approx(best, abs=1e-5, rel=0)
