"""The kinds of text that hold a table."""

from collections.abc import Iterator

from crewtui.files.flights.formats.aligned import split_aligned
from crewtui.files.flights.formats.grid import Grid, split_separated
from crewtui.files.flights.formats.json_rows import split_json
from crewtui.files.flights.formats.markup import is_markup, split_markup
from crewtui.files.flights.formats.prolog import are_facts, split_facts
from crewtui.files.flights.listing import ReadingLog


def text_grids(text: str, log: ReadingLog) -> Iterator[Grid]:
    """The ways to split a text, the likeliest first."""
    if are_facts(text):
        yield split_facts(text, log)
    elif is_markup(text):
        log.line_word = "row"
        yield split_markup(text, log.name)
    elif text.lstrip().startswith(("[{", "[\n", "[\r", "[ ", "{")):
        yield split_json(text, log)
    else:
        yield split_separated(text)
        yield split_aligned(text)
