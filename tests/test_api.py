import pytest

import crewtui


def test_the_four_functions(tmp_path):
    schedule = crewtui.read_flights("paper")
    profile = crewtui.load_profile("paper", {"plan.max_pairings": 1, "duty.max_flying": None, "duty.briefing": "0:00"})
    plan = crewtui.solve(schedule, profile, engine="cp")
    assert (plan.status, plan.objective, isinstance(plan.pairings[0], crewtui.Pairing)) == ("optimal", 930, True)
    crewtui.export(plan, schedule, profile, tmp_path / "plan.csv")
    for form in (plan, crewtui.plan_json(plan, schedule, profile), tmp_path / "plan.csv", str(tmp_path / "plan.csv")):
        report = crewtui.check(form, schedule, profile)
        assert (report.legal, report.cost) == (True, 930)
    assert [fault.rule for fault in crewtui.check(plan, schedule.without(["058"]), "paper").faults] == ["unknown_leg"]


def test_files_may_be_given_one_by_one_or_as_a_list():
    assert crewtui.read_flights("paper", "four-legs") == crewtui.read_flights(["paper", "four-legs"])
    assert len(crewtui.read_flights("month", dates="2027-01-04")) == 36
    assert {leg.fleet for leg in crewtui.read_flights("day", fleets="AT7").legs} == {"AT7"}


def test_bad_input_is_an_error_and_doubtful_input_a_warning():
    with pytest.raises(crewtui.InputError, match="no such file"):
        crewtui.read_flights("nothing.csv")
    with pytest.raises(crewtui.InputError, match="times: 'Local time'"):
        crewtui.read_flights("paper", times="Local time")
    with pytest.warns(crewtui.InputWarning, match="LAX"):
        crewtui.read_flights("paper", zones={"*": "+02:00", "LAX": "-08:00"})


@pytest.mark.parametrize("sample", ["day", "month"])
def test_the_invented_samples_are_covered_under_the_standard_rules(sample):
    covered = []
    plan = crewtui.solve(
        sample,
        engine="search",
        progress=lambda news: covered.append(news.plan and not news.plan.uncovered),
        stop=lambda: any(covered),
    )
    assert plan.uncovered == ()


def test_stop_ends_a_solve_at_its_first_plan():
    plans = []
    plan = crewtui.solve("month", progress=lambda news: plans.append(news.plan), stop=lambda: any(plans))
    assert "stopped" in plan.ending
    assert plan.gap is None or plan.gap > 0.05, "a search that runs to its end proves a smaller gap"


def test_a_forbidden_pairing_is_left_out():
    free = crewtui.solve("paper", "paper")
    assert not set(crewtui.solve("paper", "paper", forbidden=free).outlines) & set(free.outlines)


def test_a_lock_is_kept_although_a_cheaper_plan_exists():
    lifted = dict.fromkeys(["duty.max_connection", "duty.max_length", "duty.max_flying"])
    profile = crewtui.load_profile("paper", lifted)
    costly = ["058", "066", "160", "169"]  # with a wait of nearly five hours
    lock = {"pairings": [{"base": "ATH", "duties": [{"legs": [{"id": name} for name in costly]}]}]}
    plan = crewtui.solve("paper", profile, locked=lock)
    assert costly in [pairing.operated for pairing in plan.pairings]
    assert plan.objective > crewtui.solve("paper", profile).objective
