"""A plan as one web page that needs nothing else. The chart is plain HTML; the script only zooms and filters."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files
from itertools import pairwise

from crewtui.files.exports import sheets
from crewtui.files.exports.plain_text import headline, trip_sheet
from crewtui.files.exports.sheets import Trip
from crewtui.text import WEEKDAYS, arrival_text, day_text, moment_text, money, printable, shown_minute
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from models.domain.plan import Plan
from models.domain.schedule import DAY, Leg, Period, Schedule, clock_text, hours_text
from models.rules import Profile

MOST_LANES = 12  # rows of uncovered legs; beyond them the bars overlap


def _text(text: object) -> str:
    return escape(printable(str(text)))


def _bar(kind: str, start: int, end: int, label: str = "", tip: str = "") -> str:
    """Start and length are minutes on the chart; the stylesheet scales them."""
    return f'<i class="{kind}" style="--s:{start};--n:{end - start}" title="{_text(tip)}">{_text(label)}</i>'


def _leg_bar(kind: str, leg: Leg, start: int, origin: int, period: Period, remark: str = "") -> str:
    end = start + leg.duration
    tip = f"{leg.id} {leg.origin}–{leg.destination} {moment_text(start, period)}–{arrival_text(start, end)} {remark}"
    return _bar(kind, start - origin, end - origin, leg.flight or leg.id, tip.strip())


def _trip_bars(one: Trip, origin: int, period: Period) -> Iterator[str]:
    for before, after in pairwise(one.shifts):
        airport, length = before.segments[-1].leg.destination, hours_text(after.report - before.release)
        ends = one.local(before.release) - origin, one.local(after.report) - origin
        yield _bar("rest", *ends, f"{airport} {length}", f"Rest of {length} at {airport}")
    for shift in one.shifts:
        report, release = one.local(shift.report), one.local(shift.release)
        yield _bar("duty", report - origin, release - origin, tip=f"Duty {clock_text(report)}–{clock_text(release)}")
        for segment in shift.segments:
            kind, remark = ("leg deadhead", "deadhead") if segment.deadhead else ("leg", "")
            yield _leg_bar(kind, segment.leg, one.local(segment.departure), origin, period, remark)


def _trip_row(one: Trip, origin: int, period: Period) -> str:
    base, sheet = _text(one.pairing.base), "\n".join(map(_text, trip_sheet(one, period)))
    label = f"<b>{one.name}</b><span>{base}</span><span>{money(one.pay.cost)}</span>"
    track = "".join(_trip_bars(one, origin, period))
    return (
        f'<div class="row trip" tabindex="0" data-base="{base}"><div class="label">{label}</div>'
        f'<div class="track">{track}</div><pre hidden>{sheet}</pre></div>'
    )


def _uncovered_rows(left: list[tuple[int, Leg, str]], origin: int, period: Period) -> Iterator[str]:
    free_from: list[int] = []
    lanes: list[list[str]] = []
    for start, leg, reason in sorted(left):
        if len(lanes) < MOST_LANES and not any(free <= start for free in free_from):
            free_from.append(start)
            lanes.append([])
        lane = next((n for n, free in enumerate(free_from) if free <= start), free_from.index(min(free_from)))
        free_from[lane] = start + leg.duration
        lanes[lane].append(_leg_bar("leg uncovered", leg, start, origin, period, f"uncovered: {reason}"))
    for bars in lanes:
        yield f'<div class="row"><div class="label">Uncovered</div><div class="track">{"".join(bars)}</div></div>'


def _axis(days: range, period: Period) -> str:
    def name(day: int) -> str:
        weekday = f"{WEEKDAYS[(day + 3) % 7]} " if period is Period.DATED else ""
        return weekday + day_text(day * DAY, period) or f"Day {day + 1}"

    hours = "".join(f"<u>{hour:02}</u>" for hour in range(0, 24, 3))
    cells = "".join(f'<div class="day"><b>{name(day)}</b><div>{hours}</div></div>' for day in days)
    return (
        f'<div class="row axis"><div class="label"><b>Pairing</b><span>Base</span><span>Cost</span></div>{cells}</div>'
    )


def _chart(plan: Plan, schedule: Schedule, trips: list[Trip]) -> str:
    legs = [(schedule.by_id[name], reason) for name, reason in plan.uncovered]
    left = [(shown_minute(leg.departure, leg.origin, schedule), leg, reason) for leg, reason in legs]
    moments = [one.local(minute) for one in trips for minute in (one.shifts[0].report, one.shifts[-1].release - 1)]
    moments += [minute for start, leg, _ in left for minute in (start, start + leg.duration - 1)]
    days = range(min(moments, default=0) // DAY, max(moments, default=0) // DAY + 1)
    origin, period = days[0] * DAY, schedule.period
    rows = [_axis(days, period), *_uncovered_rows(left, origin, period), *(_trip_row(t, origin, period) for t in trips)]
    return "\n".join([f'<div id="chart" style="--days:{len(days)}">', *rows, "</div>"])


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    filled = [place for place in range(len(header)) if any(row[place] != "" for row in rows)]
    head = "".join(f"<th>{header[place].capitalize()}</th>" for place in filled)
    body = "\n".join("<tr>" + "".join(f"<td>{_text(row[place])}</td>" for place in filled) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _bill(bill: Bill) -> str:
    tables = {
        "Cost": (sheets.COST_HEADER, sheets.cost_rows(bill)),
        "Quotas": (sheets.QUOTA_HEADER, sheets.quota_rows(bill)),
    }
    return "".join(
        f"<h2>{title}</h2>"
        + _table(header, [[one if isinstance(one, str) else money(one) for one in row] for row in rows])
        for title, (header, rows) in tables.items()
        if rows
    )


def plan_page(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    trips, bill = sheets.trips(plan, schedule, profile), Bill.of(plan.pairings, schedule, profile)
    style, script = (files(__package__).joinpath(f"page.{end}").read_text("utf-8") for end in ("css", "js"))
    script_hash = b64encode(sha256(script.encode()).digest()).decode()
    figures = "".join(
        f"<div><dt>{name}</dt><dd>{_text(value if isinstance(value, str) else money(value))}</dd></div>"
        for name, value in sheets.summary(plan, schedule, trips, Needs.of(schedule, profile), bill)
    )
    bases = "".join(f'<option value="{_text(base)}">{_text(base)}</option>' for base in plan.bases)
    uncovered = sheets.uncovered_rows(plan, schedule)
    clock = " Times are those of each pairing’s base; an uncovered leg’s are local." if schedule.clocks else ""
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{script_hash}'">
<title>Crew pairings: {_text(headline(plan, schedule, profile))}</title>
<style>{style}</style>
</head>
<body>
<h1>Crew pairings</h1>
<dl>{figures}</dl>
<nav>
<span id="controls" hidden>
<button id="out" aria-label="Zoom out">−</button><button id="in" aria-label="Zoom in">+</button>
<button id="fit">Fit</button>
<select id="base" aria-label="Base"><option value="">All bases</option>{bases}</select>
<input id="find" type="search" placeholder="Flight, airport or date" aria-label="Find">
</span>
<span class="legend"><i class="leg"></i>operated <i class="leg deadhead"></i>deadhead <i class="duty"></i>duty
<i class="rest"></i>rest <i class="leg uncovered"></i>uncovered</span>
</nav>
{_chart(plan, schedule, trips)}
<p class="hint">Choose a pairing for its trip sheet.{clock}</p>
<pre id="sheet" aria-live="polite" hidden></pre>
{f"<h2>Uncovered legs</h2>{_table(sheets.UNCOVERED_HEADER, uncovered)}" if uncovered else ""}
{_bill(bill)}
<script>{script}</script>
</body>
</html>
"""
