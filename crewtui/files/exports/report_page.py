"""The report as HTML, with its plots in SVG."""

from collections.abc import Iterator, Sequence

from crewtui.files.exports.web_page import asset, escaped, web_page
from crewtui.text import day_text
from crewtui.workspace.report.crews import CrewPlot
from crewtui.workspace.report.sections import PlanReport, Section
from crewtui.workspace.report.tables import Row, Table, cell_text
from models.domain.schedule import DAY, Period

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 360, 130, 32, 8, 18  # of a plot, and its margins
MOST_DATES = 6  # below a plot
DENSE = 12  # columns


def table_html(table: Table) -> str:
    numeric = table.numeric

    def row(cells: Row, tag: str = "td") -> str:
        opening = (f"<{tag} class=n>" if place in numeric else f"<{tag}>" for place in range(len(cells)))
        inside = (f"{start}{escaped(cell_text(cell))}</{tag}>" for start, cell in zip(opening, cells, strict=True))
        return f"<tr>{''.join(inside)}</tr>\n"

    starts = [place for place, title in enumerate(table.groups) if title or not place]
    spans = zip(starts, [*starts[1:], len(table.groups)], strict=False)
    groups = "".join(f"<th colspan={end - start}>{escaped(table.groups[start])}</th>" for start, end in spans)
    head = (f"<tr class=groups>{groups}</tr>" if groups else "") + row(table.header, "th")
    foot = f"<tfoot>{row(table.total)}</tfoot>" if table.total else ""
    return (
        f"<div class='part{' dense' * (len(table.header) > DENSE)}'><h3>{escaped(table.title)}</h3><div class=scrolled>"
        f"<table><thead>{head}</thead><tbody>{''.join(map(row, table.rows))}</tbody>{foot}</table></div>"
        f"{f'<p class=hint>{escaped(table.note)}</p>' if table.note else ''}</div>"
    )


def _marks(plot: CrewPlot, period: Period) -> Iterator[str]:
    pitch, floor = (WIDTH - LEFT) / len(plot.days), HEIGHT - BOTTOM
    names = [day_text(day * DAY, period) or "Each day" for day in plot.days]

    def y(amount: float) -> float:
        return round(floor - amount / plot.top * (floor - TOP), 1)

    for level in sorted({0, int(plot.top) // 2, plot.top}):
        yield f'<path class=grid d="M{LEFT} {y(level)}H{WIDTH}"/>'
        yield f'<text x={LEFT - 5} y={y(level) + 3} text-anchor="end">{level:g}</text>'
    size = min(pitch * 0.8, 60) / len(plot.crews)
    for number, (plan, crews) in enumerate(plot.crews.items()):
        for place, count in enumerate(crews):
            x = LEFT + (place + 0.5) * pitch + (number - len(plot.crews) / 2) * size
            kind = "beyond" if plot.is_beyond(place, count) else f"plan{number}"
            tip = escaped(f"{names[place]}: {count}" + f" in {plan}" * (len(plot.crews) > 1))
            box = f"x={x:.1f} y={y(count)} width={size:.1f} height={floor - y(count):.1f}"
            yield f"<rect class={kind} {box}><title>{tip}</title></rect>"
    for limits in (plot.at_most, plot.at_least):
        steps = (f"M{LEFT + n * pitch:.1f} {y(one)}h{pitch:.1f}" for n, one in enumerate(limits) if one is not None)
        if path := "".join(steps):
            yield f'<path class=limit d="{path}"/>'
    step = 1 if len(names) <= 7 else 7 * -(-len(names) // (7 * MOST_DATES))
    for place in range(0, len(names), step):
        label = names[place][5:] if period is Period.DATED else names[place]
        x = min(LEFT + (place + 0.5) * pitch, WIDTH - 15)
        yield f'<text x={x:.1f} y={HEIGHT - 4} text-anchor="middle">{label}</text>'


def _figure(plot: CrewPlot, period: Period) -> str:
    remarks = [f"{plan}: " * (len(plot.crews) > 1) + plot.remark(plan) for plan in plot.crews]
    remarks += [f"part of {plot.pool}"] * bool(plot.pool)
    title, remark = escaped(plot.title), escaped("; ".join(remarks))
    return (
        f'<figure><figcaption><b>{title}</b> <span class=hint>{remark}</span></figcaption><svg role="img" '
        f'aria-label="{title}: {remark}" viewBox="0 0 {WIDTH} {HEIGHT}">{"".join(_marks(plot, period))}</svg></figure>'
    )


def _plots(plots: Sequence[CrewPlot], period: Period) -> str:
    plans = list(plots[0].crews)
    keys = [(f"plan{n}", plan if len(plans) > 1 else "pairings that touch the day") for n, plan in enumerate(plans)]
    keys += [("limit", "a quota’s limit"), ("beyond", "beyond it")] * any(plot.quotas for plot in plots)
    legend = " ".join(f"<i class={kind}></i>{escaped(text)}" for kind, text in keys)
    figures = "\n".join(_figure(plot, period) for plot in plots)
    return f"<div class=whole><h3>Crews a day</h3><p class=legend>{legend}</p><div class=plots>{figures}</div></div>"


def _section(section: Section, period: Period) -> str:
    parts = [*map(table_html, section.tables), _plots(section.plots, period) if section.plots else ""]
    return f'<h2 id="{section.title.lower()}">{section.title}</h2>\n<section>{"".join(parts)}</section>\n'


def sections_html(report: PlanReport) -> str:
    return "".join(_section(section, report.period) for section in report.sections)


def header_html(title: str, report: PlanReport) -> str:
    about = "".join(f"<span>{name} <b>{escaped(text)}</b></span> " for name, text in report.about)
    links = " ".join(f'<a href="#{one.title.lower()}">{one.title}</a>' for one in report.sections)
    legend = f"<p class=hint>{escaped(report.legend)}</p>" if report.legend else ""
    return f"<header><h1>{title}</h1><nav>{links}</nav></header><p class=about>{about}</p>{legend}"


def report_page(report: PlanReport) -> str:
    body = header_html("Plan report", report) + sections_html(report)
    return web_page(f"Plan report. {report.heading}", body, asset("report.css"))
