import pickle
from contextlib import suppress
from random import Random

import pytest

from models.domain.schedule import Schedule
from models.evaluate.check import check
from models.evaluate.listings import own_columns
from models.rules import Entry, Profile, ProfileError
from models.rules.expressions.completion import completions
from models.solve import solve
from tests.models.paper import dated, judged, leg, rules, trip
from tests.models.random_expressions import NUMBERS, Writer

OUT, BACK = (
    leg("out", "ATH", "HER", "6:00", 60, columns=(("cabin", "full"), ("load", 0.5))),
    leg("back", "HER", "ATH", "8:00", 90),
)
FLIGHTS = dated(OUT, BACK)


def requiring(text, on="duty", profile=None):
    return (profile or Profile()).with_entry(Entry.read("rule", {"name": "R", "on": on, "require": text}))


def mistake(text, on="duty", profile=None):
    with pytest.raises(ProfileError) as caught:
        check([], FLIGHTS, requiring(text, on, profile))
    return caught.value


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("10 - 3 - 2 + -1 + 06:00", 364),
        ("7 if flying > 3:00 else 8 if flying > 2:00 else 9", 8),
        ("(not 1 < 0 and 5) + (0 or 20)", 25),
        ("sum(leg.block for duty in duties for leg in duty.legs if leg.origin != base)", 90),
        ("sum(a.block < b.block for a in legs for b in legs)", 1),
        ("all(rest.length > 99:00 for rest in rests) + 2 * any(true for rest in rests)", 1),
        ("(base in ('ATH', \"SKG\",)) + 2 * (days not in [])", 3),
        ("flying\n  - 10", 140),
        ("10 - flying", 0),
    ],
)
def test_values(text, amount):
    penalty = Entry.read("penalty", {"name": "P", "on": "pairing", "cost": text})
    assert judged(trip([OUT, BACK]), rules("cost.per_credit_hour=0").with_entry(penalty)).pay.cost == amount


@pytest.mark.parametrize(
    ("text", "marked", "cause"),
    [
        ("flyng <= 8:00", "flyng", "a duty has no fact flyng; did you mean flying?"),
        ("first.lod > 0", "lod", "did you mean load?"),
        ("block > 1", "block", "did you mean first.block or last.block?"),
        ("origin == ATH", "ATH", "a text needs quotes: 'ATH'"),
        ("duty.length > 1", "duty", "write just length"),
        ("first.fleet == 737", "737", "compares a text with a number; write '737' in quotes"),
        ("first.cabin > 2", "2", "compares a text with a number"),
        ("first.load in [1, 'x']", "'x'", "compares a text with a number"),
        ("origin + 1 > 2", "origin", "where a number belongs"),
        ("first.aircraft", "first.aircraft", "where a condition belongs"),
        ("1 < (origin if 1 else 2)", "origin if 1 else 2", "one branch is a text"),
        ("flying / length < 1", "length", "must be a constant"),
        ("flying / (1 - 1)", "1 - 1", "and not 0"),
        ("flying = 8:00", "=", "write == to compare"),
        ("flying < 8:75", "8:75", "minutes from 00 to 59"),
        ("flying ** 2", "**", "the operators are"),
        ("origin == 'ATH", "'", "no closing quote"),
        ("(flying < 1", "(", "not closed"),
        ("flying <", "", "a value is missing"),
        ("flying 8", "8", "an operator belongs here"),
        ("origin in 'ATH'", "'ATH'", "a list such as"),
        ("first > 1", "first", "such as first.block"),
        ("legs > 1", "legs", "go through it"),
        ("legs[0].block", "[", "first and last"),
        ("sum(1 for x in flying)", "flying", "can be gone through"),
        ("max(x.block for x in legs)", "x.block for x in legs", "only sum, any and all"),
        ("any(flying)", "any(flying)", "write this like"),
        ("min(flying)", "min(flying)", "two values or more"),
        ("__import__('os')", "__import__", "there is no function"),
        ("flying.__class__", "__class__", "only a leg, a duty or a rest has facts"),
    ],
)
def test_a_mistake_is_marked(text, marked, cause):
    error = mistake(text)
    assert (error.place.key, error.place.field) == ("rule.R", "require")
    assert text[error.place.start : error.place.end] == marked
    assert cause in error.cause


def test_the_message_points_into_a_long_expression_and_travels():
    error = pickle.loads(pickle.dumps(mistake("flying > 1 and " * 20 + "lenght > 2" + " and flying > 1" * 20)))
    heading, shown, mark = str(error).splitlines()
    assert heading == 'rule "R", require: a duty has no fact lenght; did you mean length?'
    assert (shown[mark.index("^") : len(mark)], len(shown)) == ("lenght", 78)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1" + " " * 2000 + "+ 1", "2,000 letters at most"),
        ("(" * 21 + "1" + ")" * 21, "brackets nest 20 deep"),
        ("-" * 1500 + "1", "nests more than 60 deep"),
        ("1+" * 900 + "1", "nests more than 60 deep"),
        ("any(any(any(any(1 for a in legs) for b in legs) for c in legs) for d in legs)", "nest 3 deep"),
        ("9" * 1500, "1,000,000,000 at most"),
        (" * ".join(["flying"] * 9), "too large"),
    ],
    ids=range(7),
)
def test_limits(text, cause):
    assert cause in mistake(text).cause


def test_definitions_cannot_grow_without_bound():
    doubling = {"d0": "block"} | {f"d{n}": f"d{n - 1} + d{n - 1}" for n in range(1, 60)}
    with pytest.raises(ProfileError, match=r"define\.leg\.d9: .* over 2,000 parts"):
        Profile.from_table({"define": {"leg": doubling}})


@pytest.mark.parametrize(
    ("kind", "table", "cause"),
    [
        ("duty", {"a": "b", "b": "1"}, "b is defined later"),
        ("duty", {"a": "a + 1"}, "cannot use itself"),
        ("duty", {"flying": "1"}, "has the fact flying already"),
        ("duty", {"red eye": "1"}, "cannot name a fact"),
        ("dutty", {"a": "1"}, "did you mean duty"),
    ],
)
def test_bad_definitions(kind, table, cause):
    with pytest.raises(ValueError, match=cause):
        Profile.from_table({"define": {kind: table}})


def test_a_mistake_that_the_flights_show_is_marked_in_its_definition():
    error = mistake("first.heavy", profile=rules("define.leg.heavy=lode > 0.9"))
    assert (error.place[:5], error.cause[-5:]) == (("define.leg.heavy", "", "lode > 0.9", 0, 4), "load?")


def test_a_daily_leg_has_no_weekday():
    with pytest.raises(ProfileError, match="no weekday"):
        check([], Schedule((OUT, BACK)), requiring("weekday < 6", "leg"))


def test_a_column_may_be_empty_or_have_the_name_of_a_hidden_fact():
    out = OUT._replace(columns=(("briefing", 7.0), ("gate", "B"), ("used", 2.0)))
    back = BACK._replace(columns=(("gate", 12.0),))
    profile = requiring("first.briefing * first.used == 14 and last.used == 0 and last.gate == '12' and length == 3:30")
    assert check([trip([out, back])], dated(out, back), profile).legal


def test_a_column_outlives_the_last_leg_that_fills_it():
    assert check([], FLIGHTS.without(["out"]), rules("crewed=cabin != 'full'")).uncovered == ("back",)


def test_numbers_too_large_for_the_solver_are_still_obeyed():
    flights = dated(OUT, BACK, leg("late", "HER", "ATH", "12:00", 100))
    profile = requiring(
        "length * length * length * length * 99999.7 > 500 * 100000 * 1000000000 / 100",
        profile=rules("bases=ATH", "pairing.max_duties=1"),
    )
    assert [one.operated for one in solve(flights, profile, engine="cp").pairings] == [["out", "late"]]


def test_a_damaged_expression_is_read_or_refused_and_can_be_completed():
    dice, refused = Random(0), 0
    for _ in range(1500):
        kind = dice.choice(list(NUMBERS))
        text = Writer(dice).truth([("", kind)])
        at = dice.randrange(len(text))
        text = text[:at] + dice.choice(["", " in ", " for ", *"().,'[]:-é²\0 0"]) + text[at + dice.randrange(3) :]
        completions(text, dice.randint(0, len(text)), kind, Profile())
        refused += 1
        with suppress(ProfileError):
            check([trip([OUT], [BACK])], FLIGHTS, requiring(text, kind))
            refused -= 1
    assert 500 < refused < 1450


@pytest.mark.parametrize(
    ("kind", "typed", "names"),
    [
        ("duty", "fl|", "flying flight_duty flight_duty_limit"),
        ("duty", "1 < count|", "leg_count deadhead_count"),
        ("rest", "before.last.re|", "red_eye fare"),
        ("connection", "after.lo|ck > 1", "load block pilots"),
        ("pairing", "any(x.at| for x in rests)", "at_base"),
        ("duty", "any(leg.cab|", "cabin"),
        ("pairing", "sum(1 for x in |", "duties rests legs"),
        ("duty", "origin == 'fl|", ""),
        ("duty", "flying.|", ""),
        ("duty", "flying < 1.|", ""),
    ],
)
def test_completions(kind, typed, names):
    text, profile = typed.replace("|", ""), rules("define.leg.red_eye=departs > 22:00")
    found = completions(text, typed.index("|"), kind, profile, own_columns(FLIGHTS))
    assert [one.name for one in found] == names.split()


def test_a_completion_replaces_the_whole_word():
    first = completions("after.blck > 1", 8, "connection", Profile())[0]
    assert (first.name, first.start, first.end) == ("block", 6, 10)
