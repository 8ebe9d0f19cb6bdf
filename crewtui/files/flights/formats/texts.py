"""The kinds of text that hold a table."""

import re
from collections.abc import Iterator

from crewtui.files.flights.formats.aligned import split_aligned
from crewtui.files.flights.formats.grid import Grid, split_separated
from crewtui.files.flights.formats.json_rows import split_json
from crewtui.files.flights.formats.prolog import are_facts, split_facts
from crewtui.files.flights.listing import ReadingLog


def _is_markup(text: str) -> bool:
    return text[:1000].lstrip().startswith("<") and bool(re.search(r"<(\w+:)?table\b", text, re.IGNORECASE))


def text_grids(text: str, log: ReadingLog) -> Iterator[Grid]:
    """The ways to split a text, the likeliest first."""
    if are_facts(text):
        yield split_facts(text, log)
    elif _is_markup(text):
        from crewtui.files.flights.formats.markup import split_markup  # its parser is slow to import

        log.line_word = "row"
        yield split_markup(text, log.name)
    elif text.lstrip().startswith(("[{", "[\n", "[\r", "[ ", "{")):
        yield split_json(text, log)
    else:
        yield split_separated(text)
        yield split_aligned(text)
