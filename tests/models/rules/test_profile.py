import pickle

import pytest

from models.domain.errors import InputError
from models.rules import Profile, Scope, settings
from models.rules.ceilings import UNLIMITED, Ceilings
from models.rules.pairing import fleet_group
from tests.models.paper import bundled, changed, rules
from tests.models.random_cases import choices, random_case
from tests.models.random_contracts import contract_choices
from tests.models.random_long_haul import LONG_HAUL_CHOICES


def test_a_key_left_out_has_its_default_or_no_limit():
    assert [Profile()[key] for key in ("duty.max_length", "pairing.max_days", "duty.max_legs")] == [1440, 7, None]


def test_none_lifts_a_limit():
    assert changed(bundled("paper"), "duty.max_legs=none")["duty.max_legs"] is None


def test_zero_and_false_are_values():
    profile = rules("pairing.max_night_duties=0", "cost.per_uncovered_leg=0", "duty.base_to_base=no")
    assert [value for _, value in profile.values] == [0, False, 0]


def test_one_row_of_a_table_is_set_or_lifted():
    profile = bundled("paper", "pairing.max_legs_in_days.3=9", "pairing.max_legs_in_days.5=none")
    assert profile.text("pairing.max_legs_in_days") == "3=9, 4=12"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"duty": {"max_lgs": 4}}, "did you mean duty.max_legs"),
        ({"duty": {"min_rest": 4}}, "did you mean pairing.min_rest"),
        ({"duty": {"max_flying": "8h"}}, "duty.max_flying: '8h' is not a length of time"),
        ({"duty": 3}, "this is a section"),
        ({"format": 2}, "reads format 1"),
    ],
)
def test_a_bad_table_names_the_key(table, message):
    with pytest.raises(InputError, match=message):
        Profile.from_table(table)


def test_random_profiles_survive_saving_and_pickling():
    for seed in range(40):
        _, profile = random_case(seed)
        profile.rules(Scope.DUTY)
        assert Profile.from_table(profile.to_table()) == profile == pickle.loads(pickle.dumps(profile))


def test_random_cases_vary_every_key():
    assert {"bases", *contract_choices(), *choices(["AAA"]), *LONG_HAUL_CHOICES} == {entry.key for entry in settings()}


def test_fleet_groups_with_a_fleet_in_common_are_one():
    profile = rules("pairing.fleet_groups=319/320, a321/320, 737/738")
    assert len({fleet_group(fleet, profile) for fleet in ("319", "A321", "320")}) == 1
    assert len({fleet_group(fleet, profile) for fleet in ("319", "737", "777", "")}) == 4


def test_ceilings_are_the_fixed_limits_of_the_rules():
    ceilings = Ceilings(bundled("far117"))
    assert ceilings.of(Scope.DUTY, "length") == (1200, "duty.max_length")
    assert (ceilings.duty_span, ceilings.duty_size, ceilings.shortest(Scope.REST)) == (1140, 8, 600)
    assert ceilings.of(Scope.DUTY, "flying").most == UNLIMITED, "a limit that varies with the report is not fixed"
