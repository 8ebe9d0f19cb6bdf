"""A sweep as one web page, with no script and nothing to fetch."""

from collections.abc import Sequence
from html import escape

from crewtui.sweep.comparison import HEADERS, MEASURES, NUMERIC, charge_table, legend, present_plan, scale, spans, table
from crewtui.sweep.scenarios import Result, Sweep
from crewtui.text import counted, money, printable

STYLE = """
:root { color-scheme: light dark; --line: #8884; --accent: #2f7fd1; --quiet: #888; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; margin-bottom: 0; } h2 { font-size: 1rem; margin: 1.6rem 0 .3rem; }
p { color: var(--quiet); margin: .3rem 0; } .wide { overflow-x: auto; margin: 1.2rem 0 .6rem; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .6rem; text-align: left; border-bottom: 1px solid var(--line); }
.number { text-align: right; white-space: nowrap; } .present { font-weight: 600; }
.plot td { border: 0; padding: 0 .6rem; white-space: nowrap; } .plot .track { width: 100%; padding: 0 1rem; }
.plot .number { min-width: 6rem; } svg { display: block; width: 100%; height: 26px; overflow: visible; }
circle { fill: var(--accent); } .axis { stroke: var(--line); } .now { stroke: var(--quiet); stroke-dasharray: 3 2; }
.gap { stroke: var(--accent); stroke-width: 6; opacity: .35; }
"""


def _text(text: str) -> str:
    return escape(printable(text))


def _row(cells: Sequence[str], tag: str, present: bool = False, numeric: range = NUMERIC) -> str:
    made = (f"<{tag}{' class=number' * (n in numeric)}>{_text(cell)}</{tag}>" for n, cell in enumerate(cells))
    return f"<tr{' class=present' * present}>{''.join(made)}</tr>"


def _charges(results: Sequence[Result]) -> str:
    rows = (_row(row, "td" if n else "th", numeric=range(1, len(row))) for n, row in enumerate(charge_table(results)))
    return f"<div class=wide><table>{body}</table></div>" if (body := "".join(rows)) else ""


def _plot(results: Sequence[Result], measure: str) -> str:
    shown, present = spans(results, measure), present_plan(results)
    low, high = scale(shown)

    def at(value: float) -> str:
        return f"{(value - low) / (high - low) if high > low else 0.5:.2%}"

    def line(kind: str, x1: str, x2: str, y1: int = 13, y2: int = 13) -> str:
        return f'<line class="{kind}" x1="{x1}" x2="{x2}" y1="{y1}" y2="{y2}"/>'

    rows = []
    for result, span in zip(results, shown, strict=True):
        marks = line("axis", "0", "100%")
        if present:
            marks += line("now", now := at(MEASURES[measure](present)), now, 0, 26)
        if span:
            marks += line("gap", at(span.lowest), at(span.value)) + f'<circle cx="{at(span.value)}" cy="13" r="5"/>'
        rows.append(
            f"<tr{' class=present' * result.scenario.present}><td>{_text(result.scenario.label)}</td>"
            f"<td class=track><svg>{marks}</svg></td><td class=number>{money(span.value) if span else ''}</td></tr>"
        )
    return f"<h2>{measure}</h2><table class=plot>{''.join(rows)}</table>"


def sweep_page(sweep: Sweep, results: Sequence[Result]) -> str:
    title = _text(f"What if: {', '.join(axis.key for axis in sweep.axes)}")
    rows = (_row(row, "td", result.scenario.present) for row, result in zip(table(results), results, strict=True))
    notes = [
        *legend(results),
        "In the plots, the dashed line is the present rules, and a band reaches down to the bound.",
    ]
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title><style>{STYLE}</style><h1>{title}</h1>",
            f"<p>{_text(str(sweep.heading))}; {counted(len(sweep.schedule), 'leg')}</p>",
            f"<div class=wide><table>{_row(HEADERS, 'th')}{''.join(rows)}</table></div>",
            _charges(results),
            *(f"<p>{note}</p>" for note in notes),
            *(_plot(results, measure) for measure in MEASURES),
            "</html>\n",
        ]
    )
