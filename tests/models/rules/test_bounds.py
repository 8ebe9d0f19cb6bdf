"""Bounds on trees, against their values."""

from random import Random

import pytest

from models.evaluate.facts import home_of, pairing_facts
from models.rules import Scope
from models.rules.trees.bounds import bounds
from models.rules.trees.evaluation import NUMBERS, Program
from models.rules.trees.nodes import apply, below, constant, fact, facts_in, step
from tests.models.exhaustive import legal_pairings
from tests.models.random_contracts import random_contract
from tests.models.random_long_haul import random_long_haul

NUMBER_FACTS = {"length", "flying", "flight_duty", "leg_count", "block", "report", "away", "operated", "column_load"}
NUMBER_FACTS |= {"clock_shift", "flight_duty_loss", "clock_unknown", "night_break", "longest_break"}


@pytest.mark.parametrize("seed", range(24))
def test_a_tree_lies_between_its_bounds_which_read_no_unknown_fact(seed):
    schedule, profile = (random_contract if seed % 4 else random_long_haul)(seed)
    dice, pairings = Random(seed), list(legal_pairings(schedule, profile.with_value("pairing.max_duties", 2)))[:5]
    trees = [(scope, clause.test) for scope, some in profile.conditions.items() for clause in some.clauses]
    for scope, tree in [*trees, *((charge.scope, charge.cost) for charge in profile.costs.charges)]:
        numbers = sorted((path for path in facts_in(tree) if path[-1] in NUMBER_FACTS), key=str)
        unknown = {fact(*path) for path in numbers if dice.random() < 0.5}
        low, high = bounds(tree, unknown.__contains__)
        assert unknown.isdisjoint(below(filter(None, (low, high))))
        program = Program([low or constant(-1e99), tree, high or constant(1e99)])
        for pairing in pairings if scope is not Scope.PLAN else ():
            for thing, _ in pairing_facts(pairing, home_of(pairing.base, schedule, profile)).things(scope):
                least, value, most = program.run(NUMBERS, thing)
                assert least <= value <= most


def test_a_limit_from_a_table_is_bounded_by_its_best_row():
    shift, length = fact("clock_shift"), fact("length")
    limit = step(shift, [0, 60], [constant(540), constant(840), constant(600)])
    sure, possible = bounds(apply("<=", length, limit), lambda node: node is shift)
    assert (sure, possible) == (apply("<=", length, constant(540)), apply("<=", length, constant(840)))


def test_an_unknown_text_may_be_any():
    sure, possible = bounds(apply("<", fact("origin"), constant("LHR")), lambda _: True)
    assert (sure.value, possible.value) == (False, True)
