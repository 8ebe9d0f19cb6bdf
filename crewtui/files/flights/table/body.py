"""Which rows under the header are legs, and which are titles, totals, footers or cancelled."""

import re

from crewtui.files.flights.formats.grid import Row
from crewtui.files.flights.listing import SHEET_ROWS, ReadingLog
from crewtui.files.flights.table.layout import FlightTable, is_wordy
from crewtui.files.flights.values.amounts import parse_truth
from crewtui.files.flights.values.content import CANCELLED, ERROR, is_nothing, is_ticked, kind_of, value_of
from crewtui.files.flights.values.vocabulary import folded

_TOTAL = re.compile(r"(grand |sub)?(total|totals|totale|totaal|sum|summe|gesamt|count|average|end of)\b", re.IGNORECASE)
# The whole of a cell or a header. A remark such as "cancelled on 25 Dec" takes no row out.
_CANCELLED = re.compile(
    r"""(is|flight|flt)?[\ _]?
    (cancell?(ed|ation)? | (cnl|cxl|cnx)d? | annul(ee?|ato|lato|liert) | (cancel|anul)ad[oa] | cancellato | storniert
      | gestrichen | geannuleerd | odwolany | ακυρω\w+)
    [\ _]?(flag|flight|ind|indicator)?[.?!]?""",
    re.VERBOSE,
)


def _says_cancelled(text: str) -> bool:
    return len(text) < 30 and bool(_CANCELLED.fullmatch(folded(text)))


def _says_yes(text: str) -> bool:
    try:
        return parse_truth(re.sub(r"[.,]0+$", "", value_of(text)))
    except ValueError:
        return False


def find_cancelled(table: FlightTable) -> None:
    """The rows that a flag or a status marks. In the product's own form, such a column is one of the flights' own."""
    named = table.found.pop("cancelled", None)
    if named is None and ("cancelled" in table.named or table.is_saved_form):
        return
    for place in table.spare if named is None else [named]:
        texts = {cells[place] for _, cells in table.body if place < len(cells)}
        marks = set(filter(_says_cancelled, texts)) if len(texts) < 200 else set()
        if place == named and not marks:
            marks = {text for text in texts if is_ticked(text) and not ERROR.fullmatch(text)}
        elif _says_cancelled(table.headers[place]):
            marks |= set(filter(_says_yes, texts))
        if marks:
            table.cancelled |= {line for line, cells in table.body if place < len(cells) and cells[place] in marks}


def _single_legs(table: FlightTable) -> list[Row]:
    """The body, padded to the header's width, with a row of its own for the second leg of a row."""
    width = len(table.headers)
    rows = [row if len(row[1]) >= width else (row[0], row[1] + [""] * (width - len(row[1]))) for row in table.body]
    if not table.second:
        return rows
    single = []
    for line, cells in rows:
        other = [cells[table.second.get(place, place)] for place in range(len(cells))]
        legs = [one for one in (cells, other) if not all(is_nothing(one[place]) for place in table.second)]
        single += [(line, one) for one in legs or [cells]]
    return single


class _Sorter:
    def __init__(self, table: FlightTable) -> None:
        found = table.found
        self.table, self.rows = table, _single_legs(table)
        self.key = key = [found[name] for name in ("from", "to", "route") if name in found]
        self.when = when = found.get("departure", found.get("departure_hour", found.get("times", 0)))
        self.names = {0, *(found[name] for name in ("id", "flight") if name in found)} - {found.get("date")}
        timed = (
            cells for _, cells in self.rows[:2000] if cells[when][:1].isdigit() and all(cells[place] for place in key)
        )
        self.airports = {cells[place].upper() for cells in timed for place in key}
        above = table.grid.rows[max(0, table.start - 2) : table.start]
        self.headings = {cells[key[0]] for _, cells in above if key[0] < len(cells)} - {""}

    def _named_airports(self, text: str) -> int:
        return len(self.airports & set(re.split(r"\W+", text.upper())))

    def _may_be_leg(self, cells: list[str]) -> bool:
        """Whether it has a time and an airport, or two airports, wherever they stand."""
        is_timed = kind_of(cells[self.when]) in ("clock", "stamp") or re.fullmatch(r"\d{3,4}", cells[self.when])
        if is_timed and any(cells[place] for place in self.key):
            return True
        if cells[self.when] and all(cells[place].upper() in self.airports for place in self.key):
            return True
        text = " ".join(cells)
        return self._named_airports(text) > 1 and bool(
            re.search(r"\d\d:?\d\d", text) or all(cells[p] for p in self.key)
        )

    def footers(self) -> set[int]:
        """The lines after a sheet's last leg that an empty line or a heading sets apart from it."""
        rows, found = self.rows, set[int]()
        ends = [len(rows)]
        if rows and rows[-1][0] >= SHEET_ROWS:
            ends += [n for n in range(1, len(rows)) if rows[n][0] // SHEET_ROWS != rows[n - 1][0] // SHEET_ROWS]
        for end in ends:
            start = end
            while start and not self._may_be_leg(rows[start - 1][1]):
                start -= 1
            apart = (n for n in range(start, end) if rows[n][0] > rows[n - 1][0] + 1 or self.is_aside(rows[n][1]))
            found.update(line for line, _ in rows[next(apart, end) : end] if start)
        return found

    def is_aside(self, cells: list[str]) -> bool:
        filled = [cell for cell in cells if not is_nothing(cell)]
        if len(filled) == 1 and (" " in filled[0] or filled[0].endswith(":")) and self._named_airports(filled[0]) < 2:
            return True
        if filled and self.is_untimed(cells) and _TOTAL.match(filled[0]):
            return True
        has_number = any(cells[place][-1:].isdigit() and " " not in cells[place] for place in self.names)
        is_cut_short = len(filled) == 1 and "id" in self.table.found and cells[self.table.found["id"]]
        return not any(cells[place] for place in (*self.key, self.when)) and not has_number and not is_cut_short

    def is_untimed(self, cells: list[str]) -> bool:
        return kind_of(cells[self.when]) not in ("clock", "stamp")

    def is_cancelled(self, cells: list[str]) -> bool:
        """Without times, any word of it will do."""
        return self.is_untimed(cells) and any(
            CANCELLED.match(cell) for n, cell in enumerate(cells) if n not in self.key
        )


def leg_rows(table: FlightTable, log: ReadingLog) -> list[Row]:
    """The rows that should be legs, each as wide as the header."""
    sorter, width, rows, cancelled = _Sorter(table), len(table.headers), [], []
    origin, when, footers = sorter.key[0], sorter.when, sorter.footers()
    marked = footers | table.cancelled | table.grid.faults.keys()
    for row in sorter.rows:
        line, cells = row
        fits = len(cells) == width or not any(cells[width:])
        if fits and cells[when][:1].isdigit() and cells[origin] and line not in marked:
            rows.append(row)
            continue
        filled = [cell for cell in cells if not is_nothing(cell) or ERROR.fullmatch(cell)]
        if not filled or line in table.sections or (cells[origin] in sorter.headings and is_wordy(cells)):
            continue
        if line in table.grid.faults:
            log.bad(line, table.grid.faults[line])
        elif line in footers or sorter.is_aside(cells):
            log.skip(line, " ".join(filled))
        elif line in table.cancelled or sorter.is_cancelled(cells):
            cancelled.append(line)
        elif any(cells[width:]):
            count = max(place for place, cell in enumerate(cells, 1) if cell)
            log.bad(line, f"it has {count} cells, but the table has {width} columns")
        else:
            rows.append(row)
    if cancelled:
        are_timed = any(cells[when][:1].isdigit() for line, cells in sorter.rows if line in table.cancelled)
        log.warn(f"left out as cancelled: {log.lines(cancelled)}{'; --column cancelled=none keeps them' * are_timed}")
        log.lossy = True
    return rows
