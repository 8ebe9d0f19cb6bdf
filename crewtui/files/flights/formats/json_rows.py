"""JSON as a table: a list of objects, one object a line, or such a list under a key, as web services give it."""

import json
from collections.abc import Iterator
from typing import Any

from crewtui.files.flights.formats.grid import Grid, lines_of
from crewtui.files.flights.listing import ReadingLog
from models.domain.errors import InputError

DEEPEST = 4  # objects within objects


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
        try:
            return [json.loads(line) for line in lines_of(text) if line.strip()]
        except ValueError:
            raise error from None


def _lists_of_objects(value: Any, depth: int = 0) -> Iterator[list[dict[str, Any]]]:
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        yield value
    elif isinstance(value, dict) and depth < DEEPEST:
        for inner in value.values():
            yield from _lists_of_objects(inner, depth + 1)


def _cells(record: dict[str, Any], prefix: str = "", depth: int = 0) -> Iterator[tuple[str, str]]:
    """An inner object's keys follow its own, as in departure_airport."""
    for key, value in record.items():
        if isinstance(value, dict) and depth < DEEPEST:
            yield from _cells(value, f"{prefix}{key}_", depth + 1)
        elif isinstance(value, list):
            yield prefix + key, ",".join(map(str, value))
        else:
            yield prefix + key, "" if value is None else str(value).strip()


def split_json(text: str, log: ReadingLog) -> Grid:
    try:
        content = _parsed(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{log.name}: this is not valid JSON: {error}") from None
    if isinstance(content, dict) and "pairings" in content:
        raise InputError(f"{log.name}: this is a plan, not a schedule of flights")
    if not (lists := list(_lists_of_objects(content))):
        raise InputError(f"{log.name}: flights in JSON are a list of objects, one for each leg")
    if sum(map(bool, lists)) > 1:
        log.warn("it holds several lists, and only the longest is read")
    records = [dict(_cells(record)) for record in max(lists, key=len)]
    log.line_word, keys = "object", list(dict.fromkeys(key for record in records for key in record))
    rows = [[record.get(key, "") for key in keys] for record in records]
    return Grid(list(enumerate([keys, *rows] if keys else [])), "JSON")
