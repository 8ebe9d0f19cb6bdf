"""Notes and warnings on a table: which column became what, and which unused columns may matter."""

import re
from collections.abc import Container, Iterable

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.options import CREW_COLUMNS
from crewtui.files.flights.table.layout import FlightTable, sample
from crewtui.files.flights.table.trials import TWO_PLACES
from crewtui.files.flights.values import dates
from crewtui.files.flights.values.content import CANCELLED, is_ticked, kind_of
from crewtui.files.flights.values.vocabulary import folded, meaning_of
from crewtui.text import counted, some

_NAMES = ("from", "to", "aircraft", "fleet", "flight", "id", "carrier")


def _doubt(table: FlightTable, place: int, legs: Container[int], log: ReadingLog) -> None:
    """Warn of rows that an unused column marks as something other than an ordinary leg."""
    header = table.headers[place]
    texts = {cells[place] for _, cells in table.body if place < len(cells)}
    if re.fullmatch(r"via|(no of |number of |total )?stops", folded(header).replace(".", "").replace("_", " ")):
        marks = {text for text in texts if is_ticked(text) and not re.match(r"(?i)non.?stop|direct", text)}
        cause = "names stops in {}, but each row is read as one leg"
    else:
        is_flag = CANCELLED.match(header) and len(texts) <= 3 and "code" not in meaning_of(header)[0]
        marks = set(filter(is_ticked if is_flag else CANCELLED.match, texts))
        marks = set() if "cancelled" in table.named else marks
        cause = "speaks of cancelling in {}, which is read all the same"
    rows = (row for row in table.body if row[0] in legs) if marks else ()
    if lines := [line for line, cells in rows if place < len(cells) and cells[place] in marks]:
        log.warn(f"{header} {cause.format(log.lines(lines))}")


def _say_the_same(table: FlightTable, name: str, other: int) -> bool:
    """Whether two columns name the same things in two ways, as IATA and ICAO codes do."""
    columns = sample(table.grid, table.start, len(table.headers))
    pairs = set(zip(columns[table.found[name]], columns[other], strict=True))
    return len(pairs) == len({ours for ours, _ in pairs}) == len({theirs for _, theirs in pairs})


def _doubt_date(table: FlightTable, log: ReadingLog) -> None:
    """No test of the legs tells the day of flying from the day of a sale, so a half-known header is questioned."""
    if table.has_header and "date" in table.found and "date" not in table.named and "days" not in table.found:
        words, unknown = meaning_of(header := table.headers[table.found["date"]])
        if unknown and words == {"date"}:
            log.warn(f"{header} is taken as the date of flying; if it is not, use --column date=none")


def describe(table: FlightTable, lines_read: Iterable[int], log: ReadingLog) -> None:
    """Say which column became what, and what was left."""
    grid, columns = table.grid, table.columns
    renamed = [name if header.lower() == name else f"{header} → {name}" for name, header in columns.items()]
    renamed += [f"{table.headers[place]} → {name.partition('_')[0]} too" for name, place in table.beside.items()]
    renamed += [f"{' '.join(table.headers[place] for place in table.ticks.values())} → days"] if table.ticks else []
    filled = [p for p in table.spare if any(p < len(cells) and cells[p] for _, cells in table.body)]
    ignored = [place for place in filled if place not in table.own.values()]
    log.note(f"{grid.form}; {'columns' if table.has_header else 'no header, so by their look'}: {', '.join(renamed)}")
    if table.own:
        log.note(f"columns kept for rules to use: {some(table.own, 12)}")
    if ignored:
        log.note(f"columns not used: {some((table.headers[place] for place in ignored), 12)}")
    legs = set(lines_read) if filled else set()
    for place in filled:
        _doubt(table, place, legs, log)
    for place, (name, why) in {place: (name, why) for (name, place), why in reversed(table.barred.items())}.items():
        header, now = table.headers[place], next((now for now in table.found if table.found[now] == place), "")
        said = f"{header} is taken as {now} and not as {name}" if now else f"{header} is not taken as {name}"
        tell = log.warn if why == TWO_PLACES and table.has_header and not meaning_of(header)[1] else log.note
        tell(f"{said}, as {why}; --column {name}={place + 1} overrules that")
    _doubt_date(table, log)
    for name, place in table.rivals:
        if name in columns and place in filled and not (name in _NAMES and _say_the_same(table, name, place)):
            other = table.headers[place] + f" (column {place + 1})" * table.has_header
            log.warn(
                f"{columns[name]} is taken as {name}, but {other} fits too; choose with --column {name}={place + 1}"
            )
    if comments := len(grid.rows) - table.start - len(table.body):
        log.note(f"skipped {counted(comments, 'comment')} among the legs")
        full = (
            row for row in grid.rows[table.start :] if row[0] in grid.comments and len(row[1]) == len(table.headers)
        )
        if lines := [line for line, cells in full if re.match(r"\W\d", cells[0]) and "clock" in map(kind_of, cells)]:
            log.warn(f"skipped as comments: {log.lines(lines)}; if they are legs, put their first cell in quotes")
    own = table.has_header and table.start == 1 and all(header.lower() == name for name, header in columns.items())
    extra = ignored or grid.comments or grid.sheet or table.ticks or table.beside or table.sections or table.second
    log.lossy |= bool(extra) or not own or grid.separator != ","


def doubt_repeats(table: FlightTable, log: ReadingLog) -> None:
    """Legs that were merged as one may be several, told apart by a column that was not understood."""
    rows = dict(table.body) if log.repeats else {}
    crew = [place for name, place in table.found.items() if name in CREW_COLUMNS]
    for place in [*crew, *table.spare]:
        lines = [b for a, b in log.repeats if rows[a][place : place + 1] != rows[b][place : place + 1]]
        if lines:
            cause = f"legs are merged although {table.headers[place]} differs ({log.lines(lines)})"
            remedy = "the first is taken" if place in crew else "if it tells them apart, name it with --column"
            log.warn(f"{cause}; {remedy}")
            log.lossy = True
            return


def doubt_swapped_dates(texts: set[str], log: ReadingLog) -> None:
    """A spreadsheet set to the other order turns 01/02 into the wrong date, and leaves 13/02 as text."""
    left = dates.unclear(texts)
    turned = [text for text in texts if re.fullmatch(r"\d{4}-\d\d-\d\d", text)]
    is_split = all(max(map(int, re.findall(r"\d+", text)[:2])) > 12 for text in left)
    if left and is_split and len({text[5:7] for text in turned}) > 1 and all(text[8:] <= "12" for text in turned):
        log.warn(f"a spreadsheet may have swapped the day and month of {max(turned)}, as it left {min(left)} as text")
