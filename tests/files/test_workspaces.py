import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from random import Random

import pytest

from crewtui.files.workspaces import is_workspace, read_workspace, workspace_text, write_workspace
from crewtui.workspace import SavedRules, State
from models.domain.errors import InputError
from models.domain.schedule import to_minute
from models.evaluate.problem import Answer
from models.solve import checked_plan, pose, solve
from tests.contract import contract
from tests.files.damage import damaged
from tests.models.exhaustive import optimum
from tests.models.random_cases import random_case

VERSION_1 = Path(__file__).resolve().parents[1] / "fixtures" / "workspace-1.crew"
VERSION_2 = VERSION_1.with_name("workspace-2.crew")


def random_state(seed):
    timetable, profile = random_case(seed)
    names = ['"quoted"', "Αθήνα", "[red]\x1b", "a\nb", ""]
    timetable = timetable.with_legs(leg._replace(flight=Random(leg.id).choice(names)) for leg in timetable.legs)
    state = State(timetable, profile, SavedRules("mine", profile, Path("mine.toml")), frozenset([timetable.legs[0].id]))
    best = optimum(state.schedule, profile)
    plan = checked_plan(pose(state.schedule, profile), Answer(tuple(best.pairings), "cp", best.objective))
    return replace(state, plan=plan, locked=plan.outlines[:1], forbidden=plan.outlines[1:2])


@pytest.mark.parametrize("seed", range(24))
def test_a_workspace_survives_writing_and_reading(seed, tmp_path):
    try:
        state = random_state(seed)
    except InputError:
        pytest.skip("the retracted leg was a base's only one")
    write_workspace(state, tmp_path / "work")
    assert is_workspace(tmp_path / "work") and read_workspace(tmp_path / "work") == state


def test_format_1_opens():
    state = read_workspace(VERSION_1)
    assert (len(state.timetable), state.retracted, state.profile["pairing.max_days"]) == (10, {"169"}, 3)
    assert (len(state.locked), len(state.forbidden), state.current_plan.objective) == (1, 1, 12_655)


def test_an_edit_by_hand_takes_away_the_bound_or_the_plan(tmp_path):
    def after(old, new):
        text = VERSION_1.read_text(encoding="utf-8")
        assert old in text
        (tmp_path / "edited.crew").write_text(text.replace(old, new), encoding="utf-8")
        return read_workspace(tmp_path / "edited.crew")

    looser = after('"min_legs": 2', '"min_legs": 1')
    assert looser.stale and looser.plan.lower_bound is None and looser.plan.status == "feasible"
    stricter = after('"min_connection": "0:30"', '"min_connection": "0:50"')
    assert stricter.current_plan is None and stricter.review.report.faults
    with pytest.raises(InputError, match="reads formats 1 to 2, not 3"):
        after('\n "format": 1', '\n "format": 3')


def places(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def test_a_damaged_workspace_gets_a_message(tmp_path):
    chance, file, refused = Random(0), tmp_path / "damaged.crew", 0
    texts = [VERSION_1.read_text(encoding="utf-8"), *(workspace_text(random_state(seed)) for seed in (1, 2, 5))]
    texts += [VERSION_2.read_text(encoding="utf-8")] * 2
    for attempt in range(900):
        text = chance.choice(texts)
        if attempt % 2:
            file.write_bytes(damaged(text.encode(), chance))
        else:
            holder, key = chance.choice(list(places(data := json.loads(text))))
            holder[key] = chance.choice([None, "", "x", -1, 10**30, 0.5, True, [], {}, [[]], [1, 2], {"a": 1}])
            file.write_text(json.dumps(data))
        try:
            workspace_text(read_workspace(file))
        except InputError as error:
            refused += 1
            assert str(error).startswith(str(file))
    assert refused > 450


def test_the_message_on_a_damaged_workspace_is_whole(tmp_path):
    text, file = VERSION_1.read_text(encoding="utf-8"), tmp_path / "work.crew"

    def cause(content):
        file.write_text(content, encoding="utf-8")
        with pytest.raises(InputError) as error:
            read_workspace(file)
        return str(error.value).partition("this workspace is damaged: ")[2]

    assert {cause(text[:end]) for end in range(1, len(text) - 3, 23)} == {"it breaks off before its end"}
    assert cause("") == "it is empty"
    assert cause(text.replace('"daily"', '"daily')) == "invalid control character at column 19"
    (tmp_path / "work.crew.bak").write_text(text, encoding="utf-8")
    assert cause(text[:50]).endswith(f"the version before it is in {file}.bak")


def contract_state(folder):
    schedule, profile = contract(folder)
    schedule = schedule.with_legs(leg._replace(pilots=3, rest_class=2) for leg in schedule.legs)
    return State(schedule, profile, SavedRules("airline", profile), plan=solve(schedule, profile, engine="cp"))


def test_a_contract_survives_without_its_files(tmp_path):
    state = contract_state(tmp_path)
    write_workspace(state, tmp_path / "work.crew")
    opened = read_workspace(tmp_path / "work.crew")
    assert opened == replace(state, plan=replace(state.plan, seconds=0))
    assert opened.profile.beneath.beneath["duty.max_legs"] == 6 and opened.timetable.columns == {"seats": float}


def test_format_2_opens():
    state = read_workspace(VERSION_2)
    assert state.timetable.by_id["BUS"][8:12] == (True, 45, 3, 2) and len(state.profile.entries()) == 4
    assert state.current_plan.status == "optimal" and state.current_plan.objective == state.current_plan.cost + 70


def test_format_2_opens_with_its_time_its_names_and_its_stranded_crew(tmp_path):
    state = read_workspace(file := VERSION_2.with_name("workspace-2-frozen.crew"))
    plan, (crew,) = state.current_plan, state.current_plan.stranded
    assert (state.now, plan.freeze) == (to_minute(datetime(2026, 3, 6, 6)),) * 2
    assert (plan.names, plan.last_number, state.retracted) == (("P1", "P2", "P5"), 5, {"C2", "D1"})
    assert (crew.name, crew.flown.operated) == ("P3", ["C1"]) and "LHR" in crew.reason
    lines = file.read_text(encoding="utf-8").splitlines()
    (tmp_path / "edited.crew").write_text("\n".join(line for line in lines if '"P1"' not in line), encoding="utf-8")
    assert read_workspace(tmp_path / "edited.crew").stale  # with another past, no result holds


def test_format_2_is_written_only_where_it_is_needed():
    old = read_workspace(VERSION_1)
    written = json.loads(workspace_text(old))
    names = [pairing.pop("name") for pairing in written["pairings"]]  # the first release passes over these
    assert (names, written.pop("last_number")) == (["P1", "P2"], 2)
    assert written == json.loads(VERSION_1.read_text(encoding="utf-8"))
    with_fare = old.timetable.with_legs(leg._replace(fare=1) for leg in old.timetable.legs)
    for state in (replace(old, timetable=with_fare), replace(old, profile=old.profile.with_text("crewed", "true"))):
        assert json.loads(workspace_text(state))["format"] == 2
