from crewtui.files.profiles import own_names


def test_the_tutorial_does_what_it_says(paper, tmp_path):
    app = paper
    assert app.go_to_leg("169").press("x").plan and "cost −225, 1 leg newly uncovered" in app.screen
    assert app.press("n").go_to_leg("160").press("x").plan.objective == 655
    app.press("u", "u", "a").enter("300", "ATH", "SKG", "16:00", "16:55").press("r", "enter")
    assert not app.plan.uncovered and "301" in app.state.timetable.by_id
    assert len(app.press("u", "u").set_rule("duty.max_flying", "2:50").plan.uncovered) == 2
    app.go_to_leg("160").press("y").until(lambda: app.dialog.explanation)
    assert app.press("a").plan.objective == 880
    app.press("P", "enter")
    assert own_names() == ["my-paper"]

    app.press("p").enter("standard").press("o").enter("month")
    assert not app.plan.uncovered and app.plan.gap is not None
    app.press("/").enter("12 jan from:TOS").press("*", "x")
    assert app.plan and app.state.retracted and 0 < app.session.changes.pairings < 10
    assert app.press("escape", "n", "L", "i").plan and len(app.state.locked) == 1
    app.press("w", "enter", "X").enter("html").press("enter", "q")
    assert app.app._exit and {file.name for file in tmp_path.iterdir()} == {"month.crew", "month-plan.html"}
