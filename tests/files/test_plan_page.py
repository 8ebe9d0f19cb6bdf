"""The web page of a plan, in a real browser."""

import re

import pytest

from crewtui.files.exports import export
from tests.files.airline import airline
from tests.files.browser import BROWSER, browsing
from tests.files.test_exports import NAMES, awkward, lived_in

pytestmark = pytest.mark.skipif(not BROWSER, reason="there is no Chromium or Chrome")
# Each pair of neighbouring texts on a line that are less than 4 pixels apart, and each row's label that overflows.
CROWDED = """(() => {
  const range = new Range(), box = (node) => (range.selectNodeContents(node), range.getBoundingClientRect());
  const lines = [...document.querySelectorAll(".label, tr, dl")].map((line) => [...line.children]);
  const touch = (a, b) => a.textContent && b.textContent && box(a).top < box(b).bottom && box(b).top < box(a).bottom
    && box(b).left - box(a).right < 4;
  const pairs = lines.flatMap((cells) => cells.slice(1).filter((cell, place) => touch(cells[place], cell)));
  const cut = [...document.querySelectorAll(".label, .label b")].filter((one) => one.scrollWidth > one.clientWidth);
  return [...pairs, ...cut].map((node) => node.textContent);
})()"""


@pytest.fixture(scope="module")
def browser():
    with browsing() as one:
        yield one


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    export(*airline(trips=204, days=30), path := tmp_path_factory.mktemp("page") / "plan.html")
    return path


def test_names_stay_text_and_nothing_is_fetched(browser, tmp_path):
    export(*awkward(), path := tmp_path / "plan.html", schedule_name="</noscript><img src=x>")
    browser.open(path)
    assert set(browser.each(".track .leg")) == {name.replace("\x1b", "␛") for name in NAMES} | {"out", "ridden"}
    assert (browser.each("img"), browser.fetched, browser.complaints) == ([], [path.as_uri()], [])
    assert browser.each(".track .rest") == ["ROD 21h 00m"]
    widths = browser.each(".trip .leg", "node.getBoundingClientRect().width")
    assert widths[1] == pytest.approx(2 * widths[0], abs=0.5)
    assert browser.click("#in").each(".trip .leg", "node.getBoundingClientRect().width")[0] > 1.5 * widths[0] > 30
    (sheet,) = browser.click(".trip .label").each("#sheet", "node.innerText")
    assert "Rest 21h 00m at ROD" in sheet and NAMES[1] in sheet
    assert browser.set("find", NAMES[1]).each("#rows .label b") == ["P1"]


def test_the_chart_opens_on_whole_trips_follows_them_and_draws_only_those_near_the_view(browser, month):
    browser.open(month)
    seen = set()
    for share in (0, 0.3, 0.7, 1):
        rows = browser.scroll_to(share).rows_in_view
        assert len(rows) > 10 and set(rows.values()) == {"whole"} and seen.isdisjoint(rows)
        assert len(browser.each("#rows .row")) < 50
        seen.update(rows)
    assert browser.value(CROWDED) == [] and not browser.complaints


def test_filters_and_arrows_reach_the_rows_that_are_not_drawn(browser, month):
    plan = airline(trips=204, days=30)[0]
    names = {name for name, pairing in plan.crews if pairing.base == "BQX"}
    browser.open(month).set("base", "BQX")
    assert set(browser.rows_in_view) == names and browser.each("#count") == ["12 of 204 pairings"]
    assert browser.set("find", "no such word").each("#rows .row") == []
    browser.set("find", "").set("base", "").click("#rows .label")
    browser.value(
        "for (let n = 0; n < 60; n++)"
        "  document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowDown', bubbles: true}))"
    )
    name = re.findall(r"<b>(P\d+)</b>", month.read_text("utf-8"))[61]
    assert browser.press("ArrowDown").each("#sheet")[0].startswith(f"{name},")
    assert browser.rows_in_view[name] == "whole" and not browser.complaints


def test_the_shade_of_a_freeze_ends_between_the_legs_before_it_and_those_after(browser, tmp_path):
    plan, schedule, profile = lived_in()
    export(plan, schedule, profile, path := tmp_path / "plan.html")
    edges = "[node.parentNode.querySelector('.frozen').getBoundingClientRect().right, node.getBoundingClientRect().x]"
    shaded = [leg < shade for shade, leg in browser.open(path).each(".trip .leg", edges)]
    past = [one.departure < plan.freeze for _, pairing in plan.crews for one in pairing.segments]
    assert sorted(shaded) == sorted(past) and any(past) and not all(past)


def test_a_print_has_every_row(browser, month):
    browser.open(month).value("dispatchEvent(new Event('beforeprint'))")
    assert len(browser.each("#rows .trip")) == 204
