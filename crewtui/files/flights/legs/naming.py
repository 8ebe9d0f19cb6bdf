"""Each leg gets an id of its own, and a leg that is listed twice is kept once."""

from collections.abc import Callable

from crewtui.files.flights.legs.joining import made_id
from crewtui.files.flights.listing import Listing, ReadingLog, listing_of
from crewtui.files.flights.values.dates import compact
from crewtui.text import counted
from models.domain.schedule import DAY, Period, clock_text


def without_repeats(rows: list[Listing], log: ReadingLog) -> list[Listing]:
    if rows and rows[0].id and len({row.id for row in rows}) == len(rows):  # a fast path, for files with ids
        return rows
    first: dict[tuple[object, ...], Listing] = {}
    log.repeats = [(one.line, row.line) for row in rows if (one := first.setdefault(row[1:-2], row)) is not row]
    if repeated := [line for _, line in log.repeats]:
        log.note(f"merged {counted(len(repeated), 'leg')} listed twice ({log.lines(repeated)})")
    return list(first.values())


def _date(row: Listing) -> str:
    return "-" + compact(row.departure // DAY)


def _origin(row: Listing) -> str:
    return f"-{row.origin}"


def _time(row: Listing) -> str:
    return f"-{clock_text(row.departure).replace(':', '')}"


def _told_apart(stem: str, rows: list[Listing], period: Period) -> list[str]:
    """Ids for the legs of one flight number: the number, plus date, origin or time as needed to make them unique."""
    days = [f"@{row.departure // DAY % 7 + 1}" if period is Period.WEEKLY else "" for row in rows]
    # A row that repeats always has its date, so that its id does not depend on the dates chosen.
    several_days = len({row.departure // DAY for row in rows}) > 1 or rows[0].repeat is not None
    lead: list[Callable[[Listing], str]] = [_date] if period is Period.DATED and several_days else []
    choices = [[], [_origin], [_time], [_origin, _time]] if rows[0].flight else [[_time]]
    for parts in choices:
        names = [stem + "".join(ends) for ends in zip(*(map(part, rows) for part in lead + parts), days, strict=True)]
        if len(set(names)) == len(names):
            break
    return names


def with_ids(rows: list[Listing], period: Period, log: ReadingLog) -> list[Listing]:
    owners: dict[str, int] = {}
    groups: dict[str, list[int]] = {}
    for place, row in enumerate(rows):
        if not row.id:
            groups.setdefault(row.flight or f"{row.origin}-{row.destination}", []).append(place)
        elif row.id in owners:
            clash = f"the id {row.id} is taken by {log.place(owners[row.id])}"
            log.bad(row.line, f"{clash} (if the ids are flight numbers, use --column flight=id)")
        else:
            owners[row.id] = row.line
    ids, example = [row.id for row in rows], ""
    for stem, places in groups.items():
        group = [rows[place] for place in places]
        for place, name in zip(places, _told_apart(stem, group, period), strict=True):
            ids[place] = made_id(name, owners) if name in owners else name
            owners[ids[place]] = 0
        example = example or next((ids[p] for p in places if ids[p].partition("@")[0] != rows[p].flight), "")
    if example:
        log.note(f"ids are made where no flight number is unique, as in {example}")
    return [row if row.id else listing_of((row.line, name, *row[2:])) for row, name in zip(rows, ids, strict=True)]
