import os
import signal
from dataclasses import replace

import pytest

from crewtui.worker import Done
from models.domain.progress import Progress


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_it_opens_already_solving_the_papers_example(start, size):
    app = start(size=size)
    assert "058" in app.screen and "KAV" in app.screen
    assert app.plan.status == "optimal"
    assert "cost 880 · optimal · 10/10 legs · 2 pairings" in app.screen
    assert "13 duties" in app.said and "P2 ATH" in app.said


def test_an_edit_is_repaired_and_reported_and_undone_with_its_plan(paper):
    before = paper.plan
    paper.go_to_leg("169").press("x")
    assert (paper.plan.objective, paper.plan.status) == (12_655, "optimal")
    assert "Retracted 169: 1 pairing changed, cost −225, 1 leg newly uncovered" in paper.screen
    (changed,) = (place for place, pairing in enumerate(paper.plan.pairings) if pairing not in before.pairings)
    assert paper.plan.names[changed] == "P3" and "P3 ●" in paper.screen
    paper.press("n")
    assert paper.main_screen.pointer.place == changed and paper.main_screen.timeline.has_focus
    assert paper.press("n").main_screen.pointer.leg_id == "160"
    assert paper.press("N").main_screen.pointer.place == changed
    after = paper.plan
    paper.press("u")
    assert paper.state.plan is before and paper.session.run is None and not paper.state.retracted
    paper.press("U")
    assert paper.state.plan is after and paper.state.retracted == {"169"}


def test_an_old_bound_is_not_shown_and_a_late_answer_is_dropped(paper, worker):
    old = paper.plan
    os.kill(worker.pid, signal.SIGSTOP)
    try:
        paper.go_to_leg("169").press("x")
        first = paper.session.run.ticket
        assert "plan out of date" in paper.screen and "optimal" not in paper.screen.splitlines()[0]
        assert "Bound –" in " ".join(paper.screen.split())
        paper.go_to_leg("160").press("x")
        paper.call(lambda: paper.session.receive(first, Done(replace(old, objective=1))))
        assert paper.state.plan is old and paper.state.stale
    finally:
        os.kill(worker.pid, signal.SIGCONT)
    assert paper.plan.objective == 655


def test_clear_solve_improve_and_restart(week, worker, monkeypatch):
    jobs, submit = [], worker.submit
    monkeypatch.setattr(worker, "submit", lambda job: jobs.append(job) or submit(job))
    cost = week.plan.cost
    week.press("ctrl+k", "ctrl+l")
    assert week.state.plan is None and "No pairings. s solves." in week.screen and "No messages." in week.screen
    assert week.press("s").plan.cost == cost
    # The plan is optimal already, so only the jobs show the difference between these keys.
    solved = len(jobs)
    assert week.press("i").plan.cost == cost and "Improved: " in week.said
    improved = len(jobs)
    assert week.press("R").plan.cost == cost and "Restarted: " in week.said
    assert jobs[solved].improve and jobs[solved].previous and jobs[improved].restart and not jobs[solved].restart
    week.press("M")
    assert "Pairing  Base" in week.screen


def test_stopping_keeps_the_plan_so_far_and_twice_forces_it(start, worker):
    os.kill(worker.start().process.pid, signal.SIGSTOP)  # so that the solve cannot end before the key is pressed
    try:
        app = start("month").press("S")
    finally:
        os.kill(worker.pid, signal.SIGCONT)
    assert "stopped" in app.plan.ending
    assert app.plan.gap is None or app.plan.gap > 0.05, "a search that runs to its end proves a smaller gap"
    kept, stuck = app.plan, worker.pid
    os.kill(stuck, signal.SIGSTOP)
    app.press("R", "S")
    assert "stopping" in app.screen
    app.press("S")
    assert app.session.run is None and worker.pid != stuck and app.state.plan is kept


def test_a_solver_that_dies_is_replaced_and_asked_again(week, worker):
    dead = worker.pid
    os.kill(dead, signal.SIGSTOP)
    week.go_to_leg("A1").press("space", "j", "space", "x")
    os.kill(dead, signal.SIGKILL)
    assert len(week.plan.pairings) == 4
    assert "The solver's process died (signal 9)" in week.said and worker.pid != dead


def test_a_lock_is_kept_until_an_edit_breaks_it(week):
    week.go_to_leg("C1").press("L")
    (locked,) = week.state.locked
    assert locked in week.plan.outlines and "P3 ■" in week.screen
    assert locked in week.press("R").plan.outlines
    week.go_to_leg("C2").press("x")
    assert "Released the lock on the pairing that starts with C1: C2 is retracted" in week.said
    assert [leg.id for leg in week.plan.uncovered] == ["C1"]
    assert week.press("u").state.locked == (locked,)
    assert not week.go_to_leg("C1").press("L").state.locked


def test_a_lock_is_kept_although_a_cheaper_plan_exists(week):
    cheapest = week.plan.objective
    week.go_to_leg("A1").press("space").go_to_leg("A2").press("space", "b", "j", "space", "enter")
    (locked,) = week.state.locked
    plan = week.press("R").plan
    assert locked in plan.outlines and plan.objective > cheapest


def test_a_forbidden_pairing_stays_out_until_it_is_freed(week):
    week.go_to_leg("B1").press("f")
    (forbidden,) = week.state.forbidden
    assert forbidden not in week.plan.outlines and forbidden not in week.press("R").plan.outlines
    week.press("K")
    assert "SKG  B1 B2" in week.screen
    assert forbidden in week.press("enter").plan.outlines


def test_a_pairing_built_by_hand_is_judged_at_once_and_locked(paper):
    paper.go_to_leg("058").press("space").go_to_leg("245").press("space")
    assert "not legal: 058 lands at ROD, but 245 leaves MIC" in paper.screen
    paper.press("b", "enter")
    assert paper.dialog and not paper.state.locked
    paper.press("escape", "space").go_to_leg("066").press("space")
    assert "legal, cost 200" in paper.screen
    paper.press("b", "space")
    assert "Not legal" in paper.screen and "deadhead" in paper.screen
    paper.press("space", "enter")
    assert ["058", "066"] in [pairing.operated for pairing in paper.plan.pairings]
    assert not paper.plan.uncovered and len(paper.state.locked) == 1


def test_an_uncovered_leg_is_explained_and_the_change_applied_and_undone(start):
    app = start(settings=[("duty.max_flying", "170")])
    assert app.plan.objective == 24_655
    app.press("Y")
    assert "2 legs: " in app.screen and "ATH–KAV" in app.screen
    app.press("escape").go_to_leg("160").press("y").until(lambda: app.dialog.explanation)
    assert "duty.max_flying = 2:55" in app.screen
    assert app.press("a").plan.objective == 880 and app.state.profile["duty.max_flying"] == 175
    assert "cost +225, 2 legs newly covered" in app.screen
    assert app.press("u").plan.objective == 24_655
    app.go_to_leg("058").press("y")
    assert "058 is covered, by P1" in app.said


def test_a_leg_that_no_limit_blocks_leads_to_the_bases(start, tmp_path):
    legs = "A,ATH,HER,08:00,60\nB,HER,ATH,10:00,60\nC,SKG,RHO,08:00,60\nD,RHO,SKG,10:00,60\n"
    (tmp_path / "apart.csv").write_text("id,from,to,departure,duration\n" + legs)
    app = start("apart.csv", settings=[("bases", "ATH")])
    assert len(app.plan.uncovered) == 2
    app.go_to_leg("C").press("y").until(lambda: app.dialog.explanation)
    assert "Most departures: ATH 1, " in app.press("B").screen
    assert not app.enter("ATH, SKG").plan.uncovered


def test_a_small_screen_has_room_for_what_holds_up_the_start(start, worker):
    app, message = start(size=(80, 24)), "Compiling the solver's kernels. This is done once"
    assert app.plan
    os.kill(worker.pid, signal.SIGSTOP)
    try:
        app.press("R").call(lambda: worker.listener(app.session.run.ticket, Progress("setup", message)))
        assert message in app.screen
    finally:
        os.kill(worker.pid, signal.SIGCONT)
