from dataclasses import replace
from random import Random

import pytest

from crewtui.workspace import State, Workspace, edits
from crewtui.workspace.assembly import assemble
from models.domain.plan import NamedLeg, Outline
from models.domain.schedule import DAY, WEEK, Period, Schedule
from tests.models.paper import bundled, leg, table_1


def round_trip(*ids):
    return Outline("ATH", (tuple(map(NamedLeg, ids)),))


@pytest.fixture
def workspace():
    return Workspace(State(table_1(), bundled("paper")))


@pytest.mark.parametrize("seed", range(5))
def test_undo_and_redo_retrace_any_edits(workspace, seed):
    chance, states = Random(seed), [workspace.state]
    for _ in range(30):
        state, name = workspace.state, chance.choice(table_1().legs).id
        options = [
            edits.retract(state, [name]),
            edits.restore(state, [name]),
            edits.lock(state, round_trip("058", "066")),
        ]
        workspace.edit("edit", chance.choice([*options, edits.shift_legs(state, [name], chance.randint(-900, 900))]))
        states.append(workspace.state)
    for state in reversed(states[:-1]):
        assert workspace.undo() and workspace.state is state
    assert workspace.undo() is None and not workspace.unsaved
    for state in states[1:]:
        assert workspace.redo() and workspace.state is state


def test_locks_that_no_longer_hold_are_released_and_the_newest_wins(workspace):
    for ids in (("058", "066"), ("160", "169"), ("120", "174")):
        assert not workspace.edit("lock", edits.lock(workspace.state, round_trip(*ids)))
    (notice,) = workspace.edit("lock", edits.lock(workspace.state, round_trip("058", "066", "214", "217")))
    assert "another locked pairing operates one of its legs" in notice and len(workspace.state.locked) == 3
    (notice,) = workspace.edit("rule", replace(workspace.state, profile=bundled("paper", "plan.max_pairings=2")))
    assert "160: pairings 3, but at most 2" in notice
    (notice,) = workspace.edit("shift", edits.shift_legs(workspace.state, ["174"], -30))
    assert "120: connection 0:20" in notice and workspace.state.locked == (round_trip("058", "066", "214", "217"),)


def test_a_periodic_leg_stays_in_its_period():
    late = leg("A", "ATH", "HER", "23:30", 60, flight="OA099")
    assert edits.shifted(late, 60, Schedule()).departure == 30
    assert edits.shifted(late, -DAY, Schedule(period=Period.WEEKLY)).departure == WEEK - 30
    assert edits.return_of(late, Schedule(), 45) == leg("A", "HER", "ATH", "1:15", 60, flight="OA100")


def test_picked_legs_get_their_days_and_rests():
    schedule = table_1()
    picked = [schedule.by_id[name] for name in ("120", "174", "160", "169", "242", "245")]
    draft = assemble(picked, schedule, bundled("paper"))
    assert not draft.verdict.faults and draft.verdict.pay.cost == 545
    assert [len(duty) for duty in draft.pairing.duties] == [2, 2, 2]
