import pytest

from models.domain.errors import InputError
from models.domain.schedule import Schedule
from models.evaluate.bases import bases_for
from tests.models.paper import leg, rules, table_1


def star(hub, spokes, fleet=""):
    ends = [pair for n in range(spokes) for pair in ((hub, f"{hub}{n}"), (f"{hub}{n}", hub))]
    return [leg("-".join(pair), *pair, 0, 60, fleet=fleet) for pair in ends]


def test_named_bases_are_taken_as_they_are():
    assert bases_for(table_1(), rules("bases=her,ath")) == ("HER", "ATH")


def test_hubs_that_rival_the_busiest_are_bases():
    assert bases_for(Schedule((*star("A", 10), *star("B", 6), *star("C", 2))), rules()) == ("A", "B")


def test_each_fleet_gets_a_base():
    assert bases_for(Schedule((*star("A", 10, "320"), *star("C", 2, "ATR"))), rules()) == ("A", "C")


def test_an_empty_schedule_has_none():
    assert bases_for(Schedule(), rules()) == ()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("bases=ATX", "bases: the base ATX is in no leg; did you mean ATH"),
        ("plan.max_credit=ZZZ=1:00", "plan.max_credit: the base ZZZ is in no leg; the busiest airport is ATH"),
    ],
)
def test_a_base_in_no_leg_is_bad_input(setting, message):
    with pytest.raises(InputError, match=message):
        bases_for(table_1(), rules(setting))
