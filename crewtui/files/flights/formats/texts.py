"""The kinds of text that hold a table."""

import json
from collections.abc import Iterator

from crewtui.files.flights.formats.aligned import split_aligned
from crewtui.files.flights.formats.grid import Grid, split_separated
from crewtui.files.flights.formats.markup import is_markup, split_markup
from crewtui.files.flights.formats.prolog import are_facts, split_facts
from crewtui.files.flights.listing import ReadingLog
from models.domain.errors import InputError


def text_grids(text: str, log: ReadingLog) -> Iterator[Grid]:
    """The ways to split a text, the likeliest first."""
    if are_facts(text):
        yield split_facts(text, log)
    elif is_markup(text):
        log.line_word = "row"
        yield split_markup(text, log.name)
    elif text.lstrip().startswith(("[{", "[\n", "[\r", "[ ", "{")):
        yield _json_grid(text, log)
    else:
        yield split_separated(text)
        yield split_aligned(text)


def _json_grid(text: str, log: ReadingLog) -> Grid:
    try:
        records = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{log.name}: this is not valid JSON: {error}") from None
    if isinstance(records, dict) and "pairings" in records:
        raise InputError(f"{log.name}: this is a plan, not a schedule of flights")
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{log.name}: flights in JSON are a list of objects, one for each leg")
    log.line_word, keys = "object", list(dict.fromkeys(key for record in records for key in record))
    rows = [["" if record.get(key) is None else str(record[key]).strip() for key in keys] for record in records]
    return Grid(list(enumerate([keys, *rows] if keys else [])), "JSON")
