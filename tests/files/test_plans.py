import json
from dataclasses import replace
from random import Random

import pytest

from crewtui.files.exports import export
from crewtui.files.plans import outlines_from_json, plan_json, read_plan
from models.domain.errors import InputError
from models.domain.plan import NamedLeg, Outline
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
