"""`crewtui legs`: what was read."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from crewtui.cli import console
from crewtui.cli.inputs import check_outputs, deliver, is_input, load
from crewtui.files.exports import workbook_bytes
from crewtui.files.flights.reading import no_collection
from crewtui.files.flights.writing import flights_csv, flights_table
from crewtui.files.plans import json_text
from models.domain.errors import InputError
from models.domain.schedule import Schedule


def _json(schedule: Schedule) -> list[dict[str, Any]]:
    header, *rows = flights_table(schedule)
    return [dict(zip(map(str, header), row, strict=True)) for row in rows]


@no_collection()
def run(arguments: Namespace) -> int:
    check_outputs(arguments, (".csv", ".json", ".xlsx"), may_replace_input=True)
    inputs = load(arguments)
    for path in arguments.output:
        if is_input(path, arguments) and not inputs.own_form:
            raise InputError(f"{path}: this file holds more than would be written over it; give --output another name")
    forms: dict[str, Callable[[], str | bytes]] = {
        ".csv": lambda: flights_csv(inputs.schedule),
        ".json": lambda: json_text(_json(inputs.schedule)),
        ".xlsx": lambda: workbook_bytes({"Flights": flights_table(inputs.schedule)}),
    }
    deliver(arguments, forms, ".csv")
    return console.DONE
