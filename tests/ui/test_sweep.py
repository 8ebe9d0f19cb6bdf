def test_scenarios_are_compared_exported_and_adopted(paper, tmp_path):
    paper.go_to_rule("plan.max_pairings").press("v").type("1,x")
    assert "is not a whole number" in paper.screen
    paper.press("backspace").enter("2")
    paper.until(lambda: all(result.plan for result in paper.dialog.table.results))
    text = " ".join(paper.screen.split())
    assert "max_pairings=1 930 930 +50 optimal 4 (−1)" in text and "max_pairings=2 880 880 0 optimal 5" in text
    assert "● the plan" in text and paper.screen.count("Crew days") < paper.press("m", "m").screen.count("Crew days")
    paper.press("X").enter("scenarios.csv")
    assert "930" in (tmp_path / "scenarios.csv").read_text(encoding="utf-8-sig")
    paper.press("j", "enter")
    assert (paper.plan.objective, paper.state.profile["plan.max_pairings"]) == (930, 1)
    assert paper.press("u").plan.objective == 880
