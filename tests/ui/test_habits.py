import random

import pytest

from crewtui.ui.actions import ACTIONS, GROUPS, PLACES
from crewtui.ui.commands import COMMANDS
from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.theme import LIGHT
from crewtui.ui.keys import first_key
from crewtui.ui.panes.flight_list import FlightList
from crewtui.ui.panes.rule_list import RuleList
from crewtui.ui.panes.timeline import Timeline
from models.evaluate.check import check
from tests.seeds import seeds
from tests.ui.driver import driving
from tests.ui.keys_page import PAGE, keys_page


def test_each_action_has_one_handler_and_no_key_is_taken_twice():
    widgets = {"lists": Rows, "flights": FlightList, "timeline": Timeline, "rules": RuleList}
    assert len(ACTIONS) == sum(len(group.actions) for group in GROUPS)
    for name in ACTIONS:
        assert (name in COMMANDS) != hasattr(widgets.get(PLACES[name]), f"action_{name}"), name
    for places in (("flights", "legs"), ("timeline", "legs"), ("rules",)):
        keys = [
            k for name, a in ACTIONS.items() if PLACES[name] in (*places, "anywhere", "lists") for k in a.keys.split()
        ]
        assert len(keys) == len(set(keys))


def test_the_page_of_keys_is_up_to_date():
    assert PAGE.read_text(encoding="utf-8") == keys_page(), "run python -m tests.ui.keys_page"


def test_help_palette_and_footer_run_actions(week):
    week.press("?").type("deadhead")
    assert "░░░" in week.screen and "Add a leg" not in week.screen
    week.press("escape", "2", "ctrl+p").enter("retract")
    assert week.state.retracted == {"A1"} and week.main_screen.flights.has_focus
    assert week.plan and "x Restore" in week.screen  # the hints move while the solver runs
    assert not week.click("x Restore").state.retracted


def test_a_small_terminal_shows_one_pane_at_a_time(start):
    app = start("four-legs", size=(80, 24))
    assert "Block" in app.screen and "Briefing" not in app.screen
    assert "Briefing" in app.press("tab").screen and "Block" not in app.screen
    assert app.plan and "Crew days" in app.click("4 Summary").screen
    app.run(app.pilot.resize_terminal(140, 40))
    assert "Block" in app.screen and "Briefing" in app.screen


def test_the_theme_is_remembered(week, worker):
    assert week.press("T").app.theme == LIGHT
    with driving(worker, "four-legs") as again:
        assert again.app.theme == LIGHT


def test_keys_typed_ahead_reach_their_field(week):
    week.type("/rx")
    assert week.main_screen.flights.field.value == "rx" and not week.state.retracted and week.dialog is None
    week.press("escape", "a").run(week.burst("9", "tab", "tab", *"her", "tab", "tab", *"1000", "tab", *"1100", "enter"))
    week.settle()
    assert week.state.timetable.by_id["9"].destination == "HER"


@pytest.mark.painted
@pytest.mark.parametrize(("seed", "size"), [(1, (120, 36)), (2, (80, 24))])
def test_random_keys_never_crash_it(week, seed, size):
    press_at_random(week, seed, size, steps=len(seeds(360)))


def press_at_random(app, seed, size, steps):
    chance = random.Random(seed)
    app.run(app.pilot.resize_terminal(*size))
    # Quitting ends the test, the editor and a sweep start programs, and a path could leave the test's folder.
    keys = [first_key(name) for name in ACTIONS if name not in ("leave", "external_editor", "sweep")]
    in_dialogs = ["enter", "enter", "escape", "escape", "tab", "space", "backspace", *"1230:ayd"]
    for _ in range(steps):
        if (dialog := app.dialog) is None:
            app.press(chance.choice(keys))
        elif dialog.heading in ("Help", "Commands") or ".." in getattr(getattr(dialog, "field", None), "value", ""):
            app.press(chance.choice(["down", "escape"]))
        else:
            app.press(chance.choice(in_dialogs))
        assert app.app._exception is None
    while app.dialog:
        app.press("escape")
    plan, state = app.plan or app.press("s").plan, app.state
    assert "the solver failed" not in app.said
    if plan is None:
        assert not state.timetable.legs or app.session.outcome.tone == "error"
        return
    # The plan on show must answer the present legs, rules and locks, and not those of an earlier step.
    named = [leg for pairing in plan.pairings for leg in pairing.operated] + [leg.id for leg in plan.uncovered]
    assert sorted(named) == sorted(state.schedule.by_id)
    assert check(plan, state.schedule, state.profile).objective == plan.objective
    assert set(state.locked) <= set(plan.outlines) and not set(state.forbidden) & set(plan.outlines)
