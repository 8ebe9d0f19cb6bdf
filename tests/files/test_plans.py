import csv
import json
from dataclasses import replace
from random import Random

import pytest

import crewtui
from crewtui.files.exports import export
from crewtui.files.plans import outlines_from_json, plan_json, read_plan
from crewtui.files.stored_plan import matched
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline
from models.domain.schedule import Leg, Schedule
from tests.files.airline import airline
from tests.files.damage import damaged
from tests.files.showing import plan_of, table_2
from tests.models.exhaustive import legal_pairings
from tests.models.random_cases import random_case


def random_plan(seed):
    schedule, profile = random_case(seed)
    profile = profile.with_value("plan.max_pairings", None).with_value("plan.max_credit", None)
    candidates, chosen, covered = sorted(legal_pairings(schedule, profile)), [], set()
    for pairing in Random(seed).sample(candidates, len(candidates)):
        if covered.isdisjoint(pairing.operated):
            covered.update(pairing.operated)
            chosen.append(pairing.outline(schedule.period))
    return plan_of(chosen, schedule, profile), schedule, profile


def test_plans_survive_writing_and_reading(tmp_path):
    entries = []
    for seed in range(30):
        plan, schedule, profile = random_plan(seed)
        for name in ("plan.json", "plan.csv"):
            export(plan, schedule, profile, tmp_path / name)
            assert read_plan(tmp_path / name) == plan.outlines, (seed, name)
        entries += [entry for outline in plan.outlines for duty in outline.duties for entry in duty]
    assert any(entry.deadhead for entry in entries)
    assert any(entry.repeat for entry in entries)


def test_the_csv_may_come_back_sorted_and_with_semicolons(tmp_path):
    plan, schedule, profile = table_2()
    export(plan, schedule, profile, tmp_path / "plan.csv")
    header, *rows = (tmp_path / "plan.csv").read_text().replace(",", ";").splitlines()
    (tmp_path / "plan.csv").write_text("\r\n".join([header, *reversed(rows)]), "utf-16")
    assert set(read_plan(tmp_path / "plan.csv")) == set(plan.outlines)


def through_a_spreadsheet(path, number, delimiter=","):
    """Cells of digits become numbers, yes and no become truths, and the rows are shuffled."""
    header, *rows = csv.reader(path.read_text().splitlines())
    truths = {"yes": "TRUE", "no": "FALSE"}
    rows = [[number(int(cell)) if cell.isdecimal() else truths.get(cell, cell) for cell in row] for row in rows]
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows([header, *Random(1).sample(rows, len(rows))])


@pytest.mark.parametrize(("number", "delimiter"), [(str, ","), ("{}.0".format, ","), ("{},00".format, ";")])
@pytest.mark.parametrize("case", [table_2, airline])
def test_the_csv_reads_back_after_a_spreadsheet_has_made_numbers_of_it(tmp_path, case, number, delimiter):
    plan, schedule, profile = case()
    export(plan, schedule, profile, path := tmp_path / "plan.csv")
    through_a_spreadsheet(path, number, delimiter)
    assert set(read_plan(path)) != set(plan.outlines)
    stored = matched(read_plan(path), schedule)
    assert {one.name: one for one in stored} == {one.name: one for one in plan.outlines}
    assert stored.last_number == plan.last_number


def test_the_python_api_names_the_schedule_and_reads_a_spreadsheets_plan(tmp_path):
    plan, schedule, profile = table_2()
    crewtui.export(plan, "paper", "paper", path := tmp_path / "plan.csv")
    assert ",paper,daily,paper," in path.read_text()
    crewtui.export(plan, schedule, profile, path, schedule_name="Table 1")
    assert ",Table 1,daily,paper," in path.read_text()
    through_a_spreadsheet(path, str)
    assert crewtui.check(path, schedule, profile).objective == 880


def test_route_and_time_tell_apart_the_ids_that_became_one_number(tmp_path):
    legs = [Leg("58", "ATH", "HER", 480, 540), Leg("058", "HER", "ATH", 600, 660), Leg("0058", "ATH", "HER", 720, 780)]
    schedule = Schedule((*legs, Leg("9", "HER", "ATH", 840, 900)))
    profile = table_2()[2].with_value("duty.max_flying", None)
    outlines = [Outline("ATH", (tuple(map(NamedLeg, pair)),)) for pair in (("58", "058"), ("0058", "9"))]
    export(plan_of(outlines, schedule, profile), schedule, profile, path := tmp_path / "plan.csv")
    through_a_spreadsheet(path, str)
    assert set(matched(read_plan(path), schedule)) == set(outlines)
    path.write_text("pairing,base,duty,id\n1,ATH,1,58.0\n")
    assert matched(read_plan(path), schedule)[0].unknown_legs(schedule) == ["58.0"]


@pytest.mark.parametrize("name", ["plan.json", "plan.csv"])
def test_a_damaged_plan_gives_pairings_or_a_message_that_names_it(tmp_path, name):
    export(*table_2(), tmp_path / name)
    data, refusals = (tmp_path / name).read_bytes(), []
    for seed in range(300):
        (tmp_path / name).write_bytes(damaged(data, Random(seed)))
        try:
            read_plan(tmp_path / name)
        except InputError as error:
            refusals.append(str(error))
    assert len(refusals) > 50
    assert all(name in message for message in refusals)


def test_a_plan_needs_only_bases_and_ids():
    data = {"pairings": [{"base": "ath", "duties": [{"legs": [{"id": "058"}, {"id": 66, "deadhead": True}]}]}]}
    assert outlines_from_json(data) == (Outline("ATH", ((NamedLeg("058"), NamedLeg("66", 0, True)),)),)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", 'should be an object with "format"'),
        ('{"format": 2, "pairings": []}', "reads format 1, not 2"),
        ('{"pairings": [{"duties": []}]}', 'pairing 1: "base" is missing'),
        ('{"pairings": [{"base": "A", "duties": [{"legs": [{"id": "1", "repeat": NaN}]}]}]}', 'leg 1: "repeat"'),
        ('{"pairings": [{"base": "A", "duties": [{"legs": [{"id": "1", "deadhead": "no"}]}]}]}', "true or false"),
    ],
)
def test_what_is_wrong_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        outlines_from_json(json.loads(text))


def test_the_bound_is_never_written_above_the_objective():
    plan, schedule, profile = table_2()
    data = plan_json(replace(plan, lower_bound=880.0000007), schedule, profile)
    assert (data["lower_bound"], data["objective"]) == (880, 880)
