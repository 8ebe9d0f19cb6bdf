"""Each recipe of docs/cookbook.md, read from the page, on a plan that it touches and on one that it just spares."""

import re
import tomllib

import pytest

from crewtui import load_profile, read_flights
from models.domain.plan import Segment
from models.domain.schedule import DAY, HOUR
from models.evaluate.check import check
from models.evaluate.effects import Effects
from models.rules import Profile
from models.rules.kinds import DURATION, day_number
from models.solve import solve
from tests.models.paper import ROOT, changed, dated, leg, trip

PAGE = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
RECIPES = dict(re.findall(r"(?ms)^### (.*?)$.*?^```toml.*?$(.*?)^```", PAGE))
MONDAY = day_number("2027-03-22") * DAY
BENEATH = changed(Profile(), "duty.max_deadheads=3", "duty.max_flight_duty=00:00=13:00", "cost.per_credit_hour=0")


def pairing(text, **first_leg):
    """From `ATH 6:00 8:00 HER | 30:00 31:00 ATH`, in hours from a Monday. `|` is a rest, and `~` a deadhead."""
    here, duties = text[:3], []
    for duty in text[4:].split("|"):
        duties.append([])
        for rides, leaves, lands, there in re.findall(r"(~?)(\S+) (\S+) (\S+)", duty):
            start, more = DURATION.read(leaves), first_leg if duties == [[]] else {"aircraft": "A"}
            one = leg(f"{here} {leaves}", here, there, MONDAY + start, DURATION.read(lands) - start, **more)
            duties[-1].append(Segment(one, deadhead=bool(rides)))
            here = there
    return trip(*duties)


def day_trips(day, count, base="ATH", hours=1):
    starts = [24 * day + 6 + n for n in range(count)]
    return [pairing(f"{base} {h}:00 {h + 1}:00 HER {h + 2}:00 {h + 2 + hours}:00 {base}") for h in starts]


CUSTOMS = {"columns": (("customs", "yes"),)}
# The plan that is touched, the key that it breaks or what it pays, and the plan that is spared.
CASES = [
    (
        "Less flying after an early start",
        ["ATH 5:59 10:00 LHR 11:00 15:00 ATH"],
        "rule.Eight hours of flying after an early report",
        ["ATH 6:00 10:01 LHR 11:00 15:00 ATH", "ATH 5:00 9:00 LHR 10:00 14:00 ATH"],
    ),
    (
        "A buffer on a limit",
        ["ATH 6:00 10:00 LHR 14:00 18:01 ATH"],
        "rule.An hour's buffer on the flight duty",
        ["ATH 6:00 10:00 LHR 14:00 18:00 ATH"],
    ),
    (
        "A red-eye",
        ["ATH 23:00 26:31 LHR 28:00 32:00 ATH"],
        "rule.No leg after a red-eye",
        ["ATH 23:00 26:30 LHR 28:00 32:00 ATH"],
    ),
    (
        "A red-eye",
        ["ATH 19:00 20:00 HER 21:00 22:00 LHR 23:00 27:00 ATH"],
        "rule.Two legs at most with a red-eye",
        ["ATH 19:00 22:00 LHR 23:00 27:00 ATH"],
    ),
    (
        "Deadheads only at the ends of a duty",
        ["ATH 6:00 7:00 HER ~8:00 9:00 SKG 10:00 11:00 ATH"],
        "rule.No deadhead between operated legs",
        ["ATH ~6:00 7:00 HER 8:00 9:00 SKG ~10:00 11:00 ATH"],
    ),
    ("A thin duty", ["ATH 6:00 7:00 HER 8:00 9:00 ATH"], 20, ["ATH 6:00 8:00 HER 9:00 11:00 ATH"]),
    ("A long sit", ["ATH 6:00 7:00 HER 11:00 12:00 ATH"], 30, ["ATH 6:00 7:00 HER 9:00 10:00 ATH"]),
    (
        "A tight change of aircraft",
        [pairing("ATH 6:00 7:00 HER 8:00 9:00 ATH", aircraft="B")],
        40,
        [pairing("ATH 6:00 7:00 HER 8:00 9:00 ATH", aircraft="A")],
    ),
    (
        "Time for customs",
        [pairing("ATH 6:00 10:00 LHR 11:29 15:00 ATH", **CUSTOMS)],
        "rule.Time for customs",
        [pairing("ATH 6:00 10:00 LHR 11:30 15:00 ATH", **CUSTOMS), "ATH 7:00 8:00 HER 8:30 9:30 ATH"],
    ),
    (
        "No layover at an airport",
        ["ATH 18:00 19:00 HER | 31:00 32:00 ATH"],
        "airports.HER.layover",
        ["ATH 18:00 19:00 HER 20:00 21:00 SKG | 33:00 34:00 ATH"],
    ),
    (
        "A hotel's price",
        ["ATH 18:00 22:00 LHR | 34:00 38:00 HER | 55:00 56:00 ATH"],
        200,
        ["ATH 6:00 10:00 LHR 11:00 15:00 ATH"],
    ),
    (
        "A longer rest after a long duty",
        ["ATH 6:00 18:01 SIN | 32:00 44:00 ATH"],
        "rule.Rest after a long duty",
        ["ATH 6:00 18:01 SIN | 32:01 44:00 ATH", "ATH 7:00 19:00 SIN | 30:00 42:00 ATH"],
    ),
    (
        "A start that moves earlier",
        ["ATH 15:00 16:00 HER | 31:00 32:00 ATH"],
        180,
        ["ATH 9:00 10:00 HER | 31:00 32:00 ATH"],
    ),
    (
        "Enough flying for the days away",
        ["ATH 6:00 9:00 FRA | 30:00 32:59 ATH"],
        "rule.Three hours of flying a day",
        ["ATH 6:00 9:00 FRA | 30:00 33:00 ATH", *day_trips(2, 1)],
    ),
    (
        "Few early starts",
        ["ATH 5:00 6:00 HER | 29:00 30:00 ATH"],
        "rule.One early report at most",
        ["ATH 5:00 6:00 HER | 30:00 31:00 ATH"],
    ),
    ("A premium for Sundays", day_trips(6, 1), 30, day_trips(5, 1)),
    (
        "A taxi between two airports",
        [pairing("ATH ~6:00 7:00 TGR 7:59 9:00 ATH", fleet="taxi")],
        "rule.An hour to check in after a taxi",
        [pairing("ATH ~6:00 7:00 TGR 8:00 9:00 ATH", fleet="taxi")],
    ),
    ("Crews at a base", day_trips(3, 2), "quota.Athens, crews a day", [*day_trips(2, 2), *day_trips(3, 1)]),
    (
        "Hours that are paid anyway",
        [*day_trips(0, 7, "SKG", hours=9), *day_trips(2, 1, hours=9)],
        5 * HOUR,
        day_trips(0, 8, "SKG", hours=9),
    ),
]


def checked(plan, profile):
    pairings = [pairing(one) if isinstance(one, str) else one for one in plan]
    return check(pairings, dated(*(segment.leg for one in pairings for segment in one.segments)), profile)


@pytest.mark.parametrize(("heading", "touched", "outcome", "spared"), CASES, ids=[case[0] for case in CASES])
def test_a_recipe(heading, touched, outcome, spared):
    profile = Profile.from_table(tomllib.loads(RECIPES[heading]), BENEATH).with_value("cost.per_uncovered_leg", 0)
    report, other = checked(touched, profile), checked(spared, profile)
    found = [fault.rule for fault in report.faults], report.objective
    assert found == (([outcome], 0) if isinstance(outcome, str) else ([], outcome))
    assert (other.faults, other.objective) == ((), 0)


def test_every_recipe_has_a_case():
    assert {case[0] for case in CASES} == set(re.findall(r"(?m)^### (.*)", PAGE)) == set(RECIPES)


def first_plan(schedule, profile):
    plans = []
    solve(schedule, profile, engine="search", progress=lambda news: plans.append(news.plan), stop=lambda: any(plans))
    return next(filter(None, plans))


def test_the_invented_airlines_contract_is_at_work_on_the_sample_month():
    month, contract = read_flights("month"), load_profile("example-air")
    assert contract.beneath == load_profile("far117")
    plain = first_plan(month, contract.beneath.with_value("bases", contract["bases"]))
    effects = Effects(plain.pairings, month, contract)
    assert sum(bool(effects.of(entry).pairings) for entry in contract.entries()) >= len(contract.entries()) - 2
    assert not check(plain, month, contract).legal
    plan = first_plan(month, contract)
    assert len(plan.uncovered) < 0.02 * len(month)
