"""A plan as one web page. The chart is plain HTML, of which the script draws the rows in view."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from crewtui.files.exports.plain_text import trip_sheet
from crewtui.files.exports.report_page import header_html, sections_html, table_html
from crewtui.files.exports.sheets import UNCOVERED_HEADER, LegTables, rows_of
from crewtui.files.exports.web_page import asset, escaped, web_page
from crewtui.text import WEEKDAYS, arrival_text, day_text, moment_text, money, shown_minute, width
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.sections import MONTHS, PlanReport, key_figures
from crewtui.workspace.report.tables import Table, cell_text, length_text, without_empty_columns
from crewtui.workspace.report.trips import Trip
from models.domain.schedule import DAY, Leg, Period, clock_text, to_datetime
from models.evaluate.listings import USUAL_PILOTS

MOST_LANES = 6  # rows for a day's uncovered legs; beyond them the bars overlap
LONGEST_NAME = 16
FOREMOST = ("Cost", "Pairings", "Crew days", "Credit above flying", "Layovers", "Deadheads", "Uncovered legs")


class Bar(NamedTuple):
    """From minute to minute, on the clock that its row is drawn on."""

    kind: str
    start: int
    end: int
    label: str
    tip: str


class ChartRow(NamedTuple):
    """The `text` is searched, and shown when the row is chosen."""

    label: str  # as HTML
    bars: list[Bar]
    text: list[str]
    base: str = ""

    @property
    def start(self) -> int:
        return min(bar.start for bar in self.bars)

    @property
    def end(self) -> int:
        return max(bar.end for bar in self.bars)


def _leg_bar(kind: str, leg: Leg, start: int, period: Period, remark: str = "") -> Bar:
    end = start + leg.duration
    tip = f"{leg.id} {leg.origin}–{leg.destination} {moment_text(start, period)}–{arrival_text(start, end)} {remark}"
    return Bar(kind, start, end, leg.flight or leg.id, tip.strip())


def _trip_bars(one: Trip, period: Period) -> Iterator[Bar]:
    for before, after in pairwise(one.shifts):
        airport, length = before.segments[-1].leg.destination, length_text(after.report - before.release)
        ends = one.local(before.release), one.local(after.report)
        yield Bar("rest", *ends, f"{airport} {length}", f"Rest of {length} at {airport}")
    for shift in one.shifts:
        report, release = one.local(shift.report), one.local(shift.release)
        yield Bar("duty", report, release, "", f"Duty {clock_text(report)}–{clock_text(release)}")
        for segment, pilots in zip(shift.segments, shift.pilots, strict=True):
            crew = f"{pilots} pilots" if pilots > USUAL_PILOTS else ""
            kind, remark = ("leg deadhead", "deadhead") if segment.deadhead else ("leg", crew)
            yield _leg_bar(kind, segment.leg, one.local(segment.departure), period, remark)


def _trip_row(one: Trip, period: Period, stranded: str | None = None) -> ChartRow:
    cost = money(one.pay.cost) if stranded is None else "<strong>stranded</strong>"
    label = f"<b>{escaped(one.name)}</b><span>{escaped(one.pairing.base)}</span><span>{cost}</span>"
    return ChartRow(label, list(_trip_bars(one, period)), trip_sheet(one, period, stranded), one.pairing.base)


def _uncovered_rows(figures: Figures) -> Iterator[ChartRow]:
    """Each day's legs in as few rows as hold them."""
    schedule, bars = figures.schedule, []
    for name, reason in figures.uncovered.items():
        leg = schedule.by_id[name]
        start = shown_minute(leg.departure, leg.origin, schedule)
        bars.append(_leg_bar("leg uncovered", leg, start, schedule.period, f"uncovered: {reason}"))
    for _, of_a_day in groupby(sorted(bars), lambda bar: bar.start // DAY):
        lanes: list[list[Bar]] = []
        for bar in of_a_day:
            lane = min(lanes, key=lambda lane: lane[-1].end, default=None)
            if lane is None or (lane[-1].end > bar.start and len(lanes) < MOST_LANES):
                lanes.append(lane := [])
            lane.append(bar)
        yield from (ChartRow("Uncovered", lane, [bar.tip for bar in lane]) for lane in lanes)


def _row_html(row: ChartRow, origin: int, figures: Figures) -> str:
    """A bar's start and length are minutes on the chart; the stylesheet scales them."""
    track = "".join(
        f'<i class="{kind}" style="--s:{start - origin};--n:{end - start}{f";--c:{width(label)}" * bool(label)}" '
        f'title="{escaped(tip)}">{escaped(label)}</i>'
        for kind, start, end, label, tip in row.bars
    )
    if figures.freeze is not None and row.base:
        frozen = shown_minute(figures.freeze, row.base, figures.schedule) - origin
        track = f'<span class="frozen" style="--n:{max(0, frozen)}"></span>{track}'
    text = "\n".join(map(escaped, row.text))
    return (
        f'<div class="row{" trip" * bool(row.base)}" tabindex="0" data-start="{row.start - origin}" '
        f'data-end="{row.end - origin}" data-base="{escaped(row.base)}">'
        f'<div class="label">{row.label}</div><div class="track">{track}</div><pre hidden>{text}</pre></div>\n'
    )


def _axis(days: range, period: Period) -> str:
    def name(day: int) -> str:
        """A narrow column leaves out what is in <s>."""
        text = day_text(day * DAY, period)
        if period is Period.DATED:
            return f"<s>{WEEKDAYS[(day + 3) % 7]} {text[:-2]}</s>{text[-2:]}"
        return text or f"<s>Day </s>{day + 1}"

    def month(day: int) -> str:
        """It takes the hours' place in a narrow column, whose day would else read as an hour."""
        return f"<em>{MONTHS[to_datetime(day * DAY).month - 1]}</em>" if period is Period.DATED else ""

    hours = "".join(f"<u>{hour:02}</u>" for hour in range(0, 24, 3))
    cells = "".join(f'<div class="day"><b>{name(day)}</b><div>{month(day)}{hours}</div></div>' for day in days)
    return (
        f'<div class="row axis"><div class="label"><b>Pairing</b><span>Base</span><span>Cost</span></div>{cells}</div>'
    )


def _label_widths(trips: Sequence[Trip]) -> str:
    """The letters that the rows' labels need. Only a very long name is cut."""
    name = min(LONGEST_NAME, max(map(width, ["Pairing", *(one.name for one in trips)])))
    base = max(map(width, ["Base", *(one.pairing.base for one in trips)]))
    cost = max(map(width, ["stranded", *(money(one.pay.cost) for one in trips)]))
    return f"--name:{name};--letters:{name + base + cost}"


def _chart(figures: Figures) -> str:
    """The rows are in order of time, so that those in view lie close together."""
    period = figures.schedule.period
    rows = [*_uncovered_rows(figures), *(_trip_row(one, period) for one in figures.trips)]
    rows += [_trip_row(one, period, reason) for one, reason in figures.stranded]
    rows.sort(key=lambda row: row.start)
    first, last = min((row.start for row in rows), default=0), max((row.end - 1 for row in rows), default=0)
    days = range(first // DAY, last // DAY + 1)
    source = "".join(_row_html(row, days[0] * DAY, figures) for row in rows)
    widths = _label_widths([*figures.trips, *(one for one, _ in figures.stranded)])
    return (
        f'<div id="chart" style="--days:{len(days)};{widths}">{_axis(days, period)}\n'
        f'<div id="rows"></div><noscript id="source">\n{source}</noscript></div>'
    )


def _uncovered_table(figures: Figures) -> str:
    _, *rows = rows_of(UNCOVERED_HEADER, LegTables(figures, real_times=True).uncovered())
    table = Table("Uncovered legs", [title.capitalize() for title in UNCOVERED_HEADER], rows)
    return f"<h2>Uncovered</h2><section>{table_html(without_empty_columns(table))}</section>" if table.rows else ""


def plan_page(report: PlanReport) -> str:
    (figures,) = report.plans.values()
    known = key_figures(figures)
    foremost = "".join(f"<div><dt>{name}</dt><dd>{cell_text(known[name]) or '–'}</dd></div>" for name in FOREMOST)
    if figures.stranded:
        foremost += f"<div><dt>Stranded crews</dt><dd><strong>{len(figures.stranded):,}</strong></dd></div>"
    bases = "".join(f'<option value="{escaped(base)}">{escaped(base)}</option>' for base in figures.by_base)
    clock = " Times are those of each pairing’s base; an uncovered leg’s are local." if figures.schedule.clocks else ""
    frozen = "" if figures.freeze is None else ' <i class="frozen"></i>frozen'
    body = f"""{header_html("Crew pairings", report)}
<dl>{foremost}</dl>
<div id="tools">
<span id="controls" hidden>
<button id="out" aria-label="Zoom out">−</button><button id="in" aria-label="Zoom in">+</button>
<button id="whole">Whole trips</button><button id="fit">All days</button>
<select id="base" aria-label="Base"><option value="">All bases</option>{bases}</select>
<input id="find" type="search" placeholder="Pairing, flight, airport, date" aria-label="Find" size="26">
<span id="count" class="hint" aria-live="polite"></span>
</span>
<span class="legend"><i class="leg"></i>operated <i class="leg deadhead"></i>deadhead <i class="duty"></i>duty
<i class="rest"></i>rest <i class="leg uncovered"></i>uncovered{frozen}</span>
</div>
{_chart(figures)}
<p class="hint">Choose a pairing for its trip sheet; ↑ and ↓ go to the next.{clock}</p>
<pre id="sheet" aria-live="polite" hidden></pre>
{_uncovered_table(figures)}
{sections_html(report)}"""
    return web_page(f"Crew pairings. {report.heading}", body, asset("report.css") + asset("page.css"), asset("page.js"))
