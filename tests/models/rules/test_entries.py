import pickle

import pytest

from models.domain.errors import InputError
from models.rules import Entry, Profile, Scope
from models.rules.ceilings import Ceilings
from tests.models.paper import changed, rules
from tests.models.random_contracts import random_contract

SIT = {"name": "Long sit", "on": "connection", "cost": "length - 3:00"}
SHORT = {"name": "Art. 5.2", "on": "duty", "require": "flying <= 8:00"}
CREWS = {"name": "Crews", "measure": "crews_a_day", "at_most": 4}
BASE = Profile.from_table(
    {
        "duty": {"max_legs": 4, "briefing": 45},
        "airports": {"lhr": {"min_rest": "12:00", "per_layover": 90}},
        "define": {"leg": {"long": "block > 4:00", "early": "long and departs < 6:00"}},
        "rule": [SHORT],
        "penalty": [SIT],
        "quota": [CREWS],
    }
)


def based(**table):
    return Profile.from_table({"based_on": "base", **table}, BASE)


def test_a_profile_replaces_the_one_beneath_key_by_key():
    profile = based(
        duty={"max_legs": "none"},
        airports={"LHR": {"per_layover": 120}},
        define={"leg": {"long": "block > 5:00"}},
        rule=[SHORT | {"name": "New"}, SHORT | {"require": "flying <= 7:00"}],
        penalty=[{"name": "Long sit", "enabled": False}],
    )
    keys = ("duty.max_legs", "duty.briefing", "airports.LHR.min_rest", "airports.LHR.per_layover")
    assert [profile[key] for key in keys] == [None, 45, 720, 120]
    assert [rule["require"] for rule in profile.entries("rule")] == ["flying <= 7:00", "flying <= 8:00"]
    assert (profile.in_force("penalty"), profile["penalty.Long sit.cost"]) == ([], SIT["cost"])
    inherited = [key for key, _ in profile.values if profile.is_inherited(key)]
    assert inherited == ["airports.LHR.min_rest", "duty.briefing", "define.leg.early", "quota.Crews"]


def test_it_writes_only_its_own_changes():
    profile = changed(
        based(), "duty.max_legs=none", "duty.briefing=45", "rule.Art. 5.2=none", "airports.jfk.layover=no"
    )
    assert profile.own_table() == {
        "format": 1,
        "based_on": "base",
        "duty": {"max_legs": "none"},
        "rule": [{"name": "Art. 5.2", "enabled": False}],
        "airports": {"JFK": {"layover": False}},
    }
    assert Profile.from_table(profile.to_table()) == profile == pickle.loads(pickle.dumps(profile))
    for key in ("duty.max_legs", "rule.Art. 5.2", "airports.JFK.layover"):
        profile = profile.reverted(key)
    assert profile == based()


def test_random_contracts_survive_tables_texts_and_pickling():
    for seed in range(40):
        _, profile = random_contract(seed)
        assert Profile.from_table(profile.to_table()) == profile == pickle.loads(pickle.dumps(profile))
        for entry in profile.entries():
            assert Entry.parse(entry.kind, {"name": entry.name} | {f: entry.text(f) for f, _ in entry.values}) == entry


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("airports.lhr.briefing", "1:15", 75),
        ("define.leg.long", "origin == 'ATH'", "origin == 'ATH'"),
        ("rule.Art. 5.2.require", "flying <= 7:00", "flying <= 7:00"),
        ("rule.Art. 5.2.enabled", "no", False),
        ("quota.Crews.days", "4 5", (4, 5)),
        ("quota.Crews.cost", "25", 25),
        ("plan.dates", "..2027-01-31", "..2027-01-31"),
    ],
)
def test_typed_text_reaches_every_value(key, text, value):
    profile = BASE.with_text(key, text)
    assert profile[key] == value
    assert BASE.with_text(key, profile.text(key)) == profile != BASE


def test_typed_text_reaches_a_date_of_a_quota_and_adds_and_removes_entries():
    profile = changed(BASE, "quota.Crews.at_most_on.2027-05-01=2", 'rule.New={ on = "rest", require = "at_base" }')
    assert (profile["quota.Crews.at_most_on"], profile["rule.New.on"]) == ((("2027-05-01", 2),), "rest")
    assert changed(profile, "quota.Crews.at_most_on.2027-05-01=none", "rule.New=none") == BASE


def test_a_renamed_entry_keeps_its_place_unless_it_lies_beneath():
    two, renamed = BASE.with_value("rule.Second", SHORT), Entry.read("rule", SHORT | {"name": "Z"})
    assert two.with_entry(renamed, "rule.Art. 5.2").keys("rule") == ["rule.Z", "rule.Second"]
    assert [rule.enabled for rule in based().with_entry(renamed, "rule.Art. 5.2").entries("rule")] == [False, True]
    with pytest.raises(InputError, match="another rule has this name"):
        two.with_entry(two["rule.Second"], "rule.Art. 5.2")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"rules": [SHORT]}, "did you mean rule"),
        ({"rule": SHORT}, r"under \[\[rule\]\]"),
        ({"rule": [SHORT, SHORT]}, "two entries have this name"),
        ({"rule": [{"on": "duty"}]}, "needs a name"),
        ({"rule": [{"name": "A", "on": "duty"}]}, 'rule "A", require: it is missing'),
        ({"rule": [SHORT | {"on": "day"}]}, "none of leg, connection"),
        ({"penalty": [SIT | {"wen": "1"}]}, "did you mean when"),
        ({"quota": [CREWS | {"at_least": 2}]}, "at_least needs a cost"),
        ({"quota": [CREWS | {"at_least": 5, "cost": 1}]}, "above at_most"),
        ({"quota": [{"name": "A", "measure": "credit"}]}, "needs at_most or at_least"),
        ({"quota": [CREWS | {"at_most": "7:00"}]}, "not a whole number"),
        ({"quota": [CREWS | {"measure": "credit", "at_most_on": {"2027-01-01": 1}}]}, "only crews_a_day"),
        ({"airports": {"LHR": {"min_rst": 1}}}, "did you mean min_rest"),
        ({"airports": {"LHR": 3}}, "this is a section"),
        ({"airports": {"LHR": {"longitude": 200}}}, "from -180 to 180"),
        ({"plan": {"dates": "2027-02-01..2027-01-01"}}, "ends before it starts"),
        ({"pairing": {"acclimatisation": "caa"}}, "none of far117, easa"),
        ({"based_on": "far117"}, "loaded from a file"),
    ],
)
def test_a_bad_table_says_what_is_wrong(table, message):
    with pytest.raises(InputError, match=message):
        Profile.from_table(table)


def test_an_unknown_entry_is_not_made_by_setting_a_field():
    with pytest.raises(InputError, match='no penalty "Long sat"; did you mean Long sit'):
        BASE.with_text("penalty.Long sat.cost", "1")


def test_an_entry_that_is_switched_off_may_be_wrong():
    profile = Profile.from_table({"rule": [SHORT | {"require": "flying <", "enabled": False}]})
    with pytest.raises(InputError, match="a value is missing"):
        profile.with_text("rule.Art. 5.2.enabled", "yes")


def test_ceilings_see_written_rules_and_allow_for_every_airport():
    settings = ("duty.briefing=60", "pairing.min_rest=600", "airports.A.briefing=20", "airports.B.debriefing=30")
    ceilings = Ceilings(rules(*settings, "airports.A.min_rest=500").with_value("rule.R", SHORT))
    assert ceilings.of(Scope.DUTY, "flying") == (480, "rule.R")
    assert (ceilings.overhead, ceilings.most_overhead, ceilings.shortest(Scope.REST)) == (20, 90, 500)
