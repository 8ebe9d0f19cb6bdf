import pytest

from crewtui.sweep import Sweep, parse_axis
from models.domain.errors import InputError
from tests.models.paper import bundled, table_1


def sweep_of(*axes):
    return Sweep(table_1(), bundled("paper"), [parse_axis(axis) for axis in axes])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("pairing.min_rest = 10:00, 600 ,11:00,none", ("10:00", "11:00", "none")),
        ("bases=ATH,ath+her", ("ATH", "ath+her")),
        ("pairing.max_legs_in_days={3=10,4=12},{3=8}", ("{3=10,4=12}", "{3=8}")),
        ("pairing.max_legs_in_days.3=8,9", ("8", "9")),
    ],
)
def test_values_are_split_and_repeats_dropped(text, values):
    assert parse_axis(text).values == values


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ([], "nothing is varied"),
        (["pairing.min_rest"], "not of the form KEY=A,B,C"),
        (["pairing.min_rest=1,,2"], "not of the form KEY=A,B,C"),
        (["pairing.min_rst=1"], "did you mean pairing.min_rest"),
        (["pairing.min_rest=10:00,long"], "'long' is not a length of time"),
        (["bases=ATH,XXX"], "the base XXX is in no leg"),
        (["duty.max_legs=1", "duty.max_legs=2"], "varied twice"),
        ([f"{key}={','.join(map(str, range(40)))}" for key in ("duty.max_legs", "duty.min_legs")], "1,600 scenarios"),
    ],
)
def test_bad_axes_are_refused_before_any_solve(axes, message):
    with pytest.raises(InputError, match=message):
        sweep_of(*axes)


def test_every_combination_is_a_scenario_and_the_present_one_is_marked():
    scenarios = sweep_of("duty.max_legs=3,4", "duty.briefing=0,30").scenarios
    assert [(s.profile["duty.max_legs"], s.profile["duty.briefing"], s.present) for s in scenarios] == [
        (3, 0, False),
        (3, 30, False),
        (4, 0, True),
        (4, 30, False),
    ]


def test_the_present_rules_are_added_when_they_are_no_combination():
    assert [s.label for s in sweep_of("duty.max_legs=3", "pairing.max_legs=6").scenarios] == [
        "present rules",
        "duty.max_legs=3 pairing.max_legs=6",
    ]
