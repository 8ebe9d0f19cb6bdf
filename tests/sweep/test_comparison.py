import csv
import json
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from crewtui.sweep import HEADERS, Result, Sweep, export_sweep, legend, parse_axis, plot, table
from crewtui.text import width
from models.domain.errors import InputError
from models.solve import solve
from tests.models.paper import bundled, table_1

SWEEP = Sweep(table_1(), bundled("paper", "pairing.max_days=2"), [parse_axis("plan.max_pairings=1,2,3")])


@pytest.fixture(scope="module")
def results():
    made = [Result(s, "done", solve(SWEEP.schedule, s.profile, engine="cp")) for s in SWEEP.scenarios[:3]]
    return [*made, Result(SWEEP.scenarios[3], "failed", error="=<b>\x1b[2J")]


def column(results, name):
    return [row[HEADERS.index(name)] for row in table(results)]


def test_the_table_compares_with_the_present_rules(results):
    assert column(results, "Objective")[0] == "880"
    assert column(results, "Change") == ["", *(f"+{r.plan.objective - 880:,.0f}" for r in results[1:3]), ""]
    assert column(results, "Uncovered") == ["0", "2 (+2)", "0", ""]
    assert column(results, "Note")[:3] == ["", "", ""]


@pytest.mark.parametrize(
    ("present_bound", "objective", "bound", "note"),
    [
        (880, 880, 880, ""),
        (880, 900, 881, ""),
        (880, 900, 880, "not proved"),
        (859, 860, 860, "not proved"),
        (870, 860, 855, ""),
        (870, 880, 870, "not proved"),
        (880, 9000, None, "not proved"),
    ],
)
def test_a_change_within_the_gaps_is_not_proved(results, present_bound, objective, bound, note):
    plan = results[0].plan
    pair = [
        results[0]._replace(plan=replace(plan, lower_bound=present_bound)),
        results[1]._replace(plan=replace(plan, objective=objective, lower_bound=bound)),
    ]
    assert column(pair, "Note") == ["", note]
    assert bool(legend(pair)) == bool(note)


@pytest.mark.parametrize("columns", [50, 100])
def test_the_plot_fits_and_keeps_the_order(results, columns):
    lines = plot(results, columns)
    assert max(map(width, lines)) <= columns
    present, one, two = (line.index("●") for line in lines[1:4])
    assert present <= two < one
    assert lines[2].index("┆") == present


def test_nothing_is_plotted_before_the_first_plan():
    assert plot([Result(scenario) for scenario in SWEEP.scenarios]) == []


def test_spreadsheets_get_numbers(results, tmp_path):
    export_sweep(SWEEP, results, tmp_path / "s.csv")
    export_sweep(SWEEP, results, tmp_path / "s.xlsx")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert [(row["plan.max_pairings"], row["uncovered"]) for row in rows] == [
        ("", "0"),
        ("1", "2"),
        ("2", "0"),
        ("3", ""),
    ]
    header, present, *_ = CalamineWorkbook.from_path(tmp_path / "s.xlsx").get_sheet_by_name("Scenarios").to_python()
    assert present[header.index("objective")] == 880


def test_the_page_has_each_plot_and_keeps_text_as_text(results, tmp_path):
    export_sweep(SWEEP, results, tmp_path / "s.html")
    page = (tmp_path / "s.html").read_text(encoding="utf-8")
    assert (page.count("<circle"), "<b>" in page, "\x1b" in page) == (3 * 5, False, False)
    assert "=&lt;b&gt;" in page


def test_json_has_the_combinations_only(results, tmp_path):
    export_sweep(SWEEP, results, tmp_path / "s.json")
    entries = json.loads((tmp_path / "s.json").read_text())
    assert [entry["settings"] for entry in entries] == [{"plan.max_pairings": text} for text in "123"]
    assert (entries[0]["change"]["proved"], entries[2]["plan"], entries[2]["state"]) == (True, None, "failed")


def test_an_unknown_ending_is_refused(results, tmp_path):
    with pytest.raises(InputError, match="the ending picks the format"):
        export_sweep(SWEEP, results, tmp_path / "s.pdf")
