import pytest

from crewtui.files.profiles import BUNDLED, load_profile, own_profile_path
from models.rules import Scope, rule, settings
from models.rules.kinds import AIRPORTS
from models.rules.limits import negate, require
from models.rules.registry import withdraw


def test_rules_of_all_three_stages_are_changed_marked_and_reset(paper):
    assert paper.set_rule("plan.max_pairings", "1").plan.objective == 930
    assert "● Pairings, at most" in paper.screen and "paper · 1 changed" in paper.screen
    assert len(paper.press("r").set_rule("pairing.max_days", "2").plan.pairings) == 3
    assert paper.set_rule("duty.min_legs", "4").plan.uncovered
    assert paper.press("D").plan.objective == 880 and not paper.session.workspace.unsaved


def test_flags_tables_and_lifting(week):
    week.go_to_rule("pairing.rest_at_base").press("space")
    assert week.state.profile["pairing.rest_at_base"] is True
    assert "1 changed" in week.press("space").screen  # only the bases, which the command line set
    week.go_to_rule("pairing.max_legs_in_days").press("enter").enter("2=3", "4=5")
    assert week.state.profile["pairing.max_legs_in_days"] == ((2, 3), (4, 5))
    week.press("enter").enter("")
    assert week.state.profile["pairing.max_legs_in_days"] == ((4, 5),)
    assert week.go_to_rule("duty.max_legs").press("x").state.profile["duty.max_legs"] is None


def test_a_bad_value_or_base_is_refused_in_the_form(week):
    before = week.state
    week.set_rule("duty.max_flying", "8:75")
    assert "is not a length of time" in week.screen
    week.press("escape", "B").enter("ATX")
    assert "the base ATX is in no leg; did you mean ATH?" in week.screen
    assert week.press("escape").state is before
    assert week.press("B").enter("ath").plan.bases == ("ATH",)


def test_a_profile_that_does_not_fit_is_a_notice_and_the_work_is_kept(week, tmp_path):
    before = week.state
    (tmp_path / "typo.toml").write_text("[duty]\nmax_leg = 3\n")
    week.press("p").enter("typo.toml")
    assert "did you mean duty.max_legs?" in week.said and week.state is before
    (tmp_path / "far.toml").write_text('bases = ["JFK"]\n')
    assert week.press("p").enter("far.toml").plan is None
    assert "the base JFK is in no leg" in week.screen
    assert week.press("u").plan is before.plan


def test_an_edited_bundled_profile_is_saved_as_ones_own_and_found_again(week):
    bundled = (BUNDLED / "standard.toml").read_bytes()
    week.set_rule("duty.max_legs", "3").press("P", "enter")
    assert load_profile("my-standard") == week.state.profile and (BUNDLED / "standard.toml").read_bytes() == bundled
    assert not week.session.workspace.unsaved
    assert week.press("p").enter("easa").state.profile == load_profile("easa")
    assert "Your own" in week.press("p").screen
    assert week.enter("my-").state.profile["duty.max_legs"] == 3
    week.press("O").enter("other")
    assert own_profile_path("other").exists()


def test_saving_over_comments_asks_first(start, tmp_path):
    file = tmp_path / "union.toml"
    file.write_text("# agreed in May\n[duty]\nmax_legs = 4\n")
    app = start("four-legs", profile=file).set_rule("duty.max_legs", "2").press("P")
    assert "has comments" in app.screen
    app.press("escape")
    assert "agreed" in file.read_text()
    app.press("P", "y")
    assert load_profile(file)["duty.max_legs"] == 2


def test_every_key_opens_in_the_editor_and_comes_back_unchanged(start):
    app = start("four-legs", profile="far117").press("2")
    before = app.state.profile
    assert [row for row in app.main_screen.rules.rows if not isinstance(row, str)] == settings()
    for kind in {type(entry.kind) for entry in settings() if entry.kind.unit != "yes/no"}:
        entry = max((e for e in settings() if type(e.kind) is kind), key=lambda e: len(before.text(e.key)))
        assert entry.help[:30] in app.go_to_rule(entry.key).press("enter").screen
        assert app.press("enter").dialog is None and app.state.profile == before


@pytest.fixture
def outside_rule():
    @rule("pairing.no_layover_at", Scope.REST, AIRPORTS, "No layover at")
    def no_layover_at(rest, airports):
        """Airports without a crew hotel."""
        for airport in airports:
            yield require(negate(rest.is_at(airport)), f"the crew rests at {airport}")

    yield
    withdraw("pairing.no_layover_at")


def test_the_editor_shows_a_rule_from_outside(outside_rule, week):
    week.go_to_rule("pairing.no_layover_at")
    assert "No layover at" in week.screen and "Airports without a crew hotel." in week.screen
    week.press("enter").enter("lhr")
    assert week.state.profile["pairing.no_layover_at"] == ("LHR",)
    assert [leg.id for leg in week.plan.uncovered] == ["C1", "C2"]  # the rule's code reached the solver's process
