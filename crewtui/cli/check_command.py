"""`crewtui check`: a plan's faults and its price."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from crewtui.cli import console
from crewtui.cli.inputs import check_outputs, deliver, load, load_plan
from crewtui.cli.names import names_of
from crewtui.files.disk import expanded
from crewtui.files.exports.plain_text import bill_text
from crewtui.files.plans import bill_json, json_text, number
from crewtui.files.stored_plan import freeze_of, matched, stranded_in
from crewtui.text import counted, money, printable, some
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.trips import fault_text, names_in
from models.domain.errors import InputError
from models.evaluate.check import Fault, Report, check


def _fault_json(fault: Fault, names: Sequence[str]) -> dict[str, Any]:
    return {
        "pairing": None if fault.pairing is None else fault.pairing + 1,
        "name": None if fault.pairing is None else names[fault.pairing],
        "duty": None if fault.duty is None else fault.duty + 1,
        "rule": fault.rule,
        "actual": fault.actual or None,
        "limit": fault.limit or None,
        "message": fault.message,
    }


def report_json(report: Report, bill: Bill, names: Sequence[str]) -> dict[str, Any]:
    return {
        "legal": report.legal,
        "faults": [_fault_json(fault, names) for fault in report.faults],
        "cost": number(report.cost),
        "objective": number(report.objective),
        "crew_days": report.crew_days,
        "names": list(names[: len(report.costs)]),
        "costs": [number(cost) for cost in report.costs],
        "uncovered": list(report.uncovered),
        "legs_to_cover": report.to_cover,
        **bill_json(bill),
    }


def report_text(report: Report, needs: Needs, bill: Bill, names: Sequence[str]) -> str:
    lines = [*bill_text(bill), *(fault_text(fault, names) for fault in report.faults)]
    if unpriced := report.pairings.count(None):
        lines.append(f"Left out of the price, and covering nothing: {counted(unpriced, 'pairing')}")
    if report.uncovered:
        lines.append(f"Uncovered: {some(report.uncovered, 20)}")
    verdict = counted(len(report.faults), "fault") if report.faults else "Legal"
    objective = f", objective {money(report.objective)}" if report.uncovered or report.quota_charge else ""
    price = f"Cost {money(report.cost)}{objective}"
    sizes = f"{counted(len(report.pairings), 'pairing')}, {counted(report.crew_days, 'crew day')}"
    covered = needs.covered_text(len(report.uncovered))
    return "".join(f"{printable(line)}\n" for line in [*lines, f"{verdict}. {price}: {sizes}, {covered}"])


def protect_plans(arguments: Namespace, plans: list[str]) -> None:
    outputs = {expanded(path).resolve() for path in arguments.output}
    for plan in plans:
        if expanded(plan).resolve() in outputs:
            raise InputError(f"{plan}: this is the plan, which would be lost; give --output another name")


def run(arguments: Namespace) -> int:
    check_outputs(arguments, (".json", ".txt"))
    protect_plans(arguments, [arguments.plan])
    pairings = load_plan(arguments.plan)
    inputs = load(arguments)
    schedule, profile, names = inputs.schedule, inputs.profile, names_in(pairings)
    freeze = freeze_of(pairings, schedule, profile)
    # As in the plan's own figures, a stranded crew has no price.
    stranded = [Fault("stranded", reason or "it is not brought home", n) for n, reason in stranded_in(pairings).items()]
    whole = matched(pairings, inputs.before)[: len(pairings) - len(stranded)]
    report = check(whole, schedule, profile, freeze=freeze)
    report = replace(report, faults=(*report.faults, *stranded))
    heading = Heading.of(schedule, profile, **names_of(arguments), freeze=freeze)
    top = f"{printable(str(heading))}\n\n" if arguments.output else ""  # a file may be handed on
    needs, bill = Needs.of(schedule, profile), Bill.of(report.pairings, schedule, profile)
    forms = {
        ".json": lambda: json_text(heading.as_json() | report_json(report, bill, names)),
        ".txt": lambda: top + report_text(report, needs, bill, names),
    }
    deliver(arguments, forms, ".txt")
    return console.INCOMPLETE if report.faults or report.uncovered else console.DONE
