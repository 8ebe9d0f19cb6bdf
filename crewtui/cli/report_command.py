"""`crewtui report`: a plan's key figures, or two plans side by side."""

import shutil
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from crewtui.cli import console
from crewtui.cli.check_command import protect_plans
from crewtui.cli.inputs import check_outputs, deliver, load, load_plan
from crewtui.cli.names import names_of
from crewtui.files.exports import REPORT_FORMATS, report_content
from crewtui.files.exports.report_text import BLOCKS, PLAIN_GLYPHS, report_text
from crewtui.files.stored_plan import freeze_of, matched, stranded_in
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.sections import PlanReport, plan_report

MOST_ROWS_PRINTED = 15
NARROWEST, WIDEST = 60, 160


def _print(report: PlanReport) -> None:
    """At the terminal's width, and with only the top of each long list."""
    width = max(NARROWEST, min(shutil.get_terminal_size((120, 24)).columns - 1, WIDEST))
    text = report_text(report, width, MOST_ROWS_PRINTED)
    can_draw = "?" not in BLOCKS.encode(getattr(sys.stdout, "encoding", None) or "ascii", "replace").decode("latin-1")
    console.show(text if can_draw else text.translate(PLAIN_GLYPHS))


def _labels(paths: list[str]) -> list[str]:
    """The shortest names that tell the plans apart."""
    stems, names = [Path(path).stem for path in paths], [Path(path).name for path in paths]
    return next((labels for labels in (stems, names) if len(set(labels)) == len(paths)), paths)


def run(arguments: Namespace) -> int:
    paths = [arguments.plan, *([] if arguments.against is None else [arguments.against])]
    check_outputs(arguments, REPORT_FORMATS)
    protect_plans(arguments, paths)
    plans = [load_plan(path) for path in paths]
    inputs = load(arguments)
    schedule, profile = inputs.schedule, inputs.profile
    freezes = [freeze_of(plan, schedule, profile) for plan in plans]
    figures = [
        Figures.of_given(matched(plan, inputs.before), schedule, profile, freeze, stranded_in(plan))
        for plan, freeze in zip(plans, freezes, strict=True)
    ]
    heading = Heading.of(schedule, profile, **names_of(arguments), freeze=freezes[0])
    report = plan_report(heading, *zip(_labels(paths), figures, strict=True))
    if arguments.json or arguments.output:
        deliver(arguments, {ending: partial(report_content, report, ending) for ending in REPORT_FORMATS}, ".txt")
    else:
        _print(report)
    first = figures[0]
    return console.INCOMPLETE if first.faults or first.uncovered or first.stranded else console.DONE
