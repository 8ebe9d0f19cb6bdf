"""Which column holds what, from the words of its header and the look of its cells."""

import re
from collections.abc import Callable, Container, Iterator, Sequence

from crewtui.files.flights.options import COLUMNS, CREW_COLUMNS, OWN_MARK
from crewtui.files.flights.values.content import ROUTE, TIMES, are_weekdays, column_kind, period_in, value_of
from crewtui.files.flights.values.dates import month_name
from crewtui.files.flights.values.vocabulary import meaning_of

Claim = tuple[str, float]  # a name in COLUMNS, and how well a column fits it
_PARTS = (("departure_hour", "departure_minute"), ("arrival_hour", "arrival_minute"), ("month", "day"))
PAIRS = {"route": ("from", "to"), "times": ("departure", "arrival"), "period": ("valid_from", "valid_to")}
_DATES = ("date", "midnight")


def _largest(cells: Sequence[str]) -> float:
    return max((float(text) for cell in cells if re.fullmatch(r"\d{1,9}(\.\d+)?", text := value_of(cell))), default=0)


def _mostly(test: Callable[[str], object], cells: Sequence[str]) -> bool:
    filled = list(filter(None, cells))
    return sum(map(bool, map(test, filled))) > len(filled) / 2


def _side_claims(words: frozenset[str], kind: str, cells: Sequence[str], start: bool) -> Iterator[Claim]:
    """The meanings of a header that names the departure or the arrival."""
    airport, time, zone = ("from", "departure", "from_zone") if start else ("to", "arrival", "to_zone")
    day, valid = ("date", "valid_from") if start else ("arrival_date", "valid_to")
    says_when = bool(words & {"time", "date", "hour", "minute", "day", "days"})
    if "zone" in words or (kind == "offset" and "utc" in words):
        yield zone, 10
    elif "valid" in words or (kind in _DATES and "link" in words):
        yield valid, 10
    elif kind == "date" or (kind == "midnight" and "date" in words and "time" not in words):
        yield day, 10
    elif words & {"day", "days"} and kind not in ("stamp", "clock"):
        yield ("days" if start else "arrival_days"), 7 - (not start and "days" in words)
    elif kind == "text" and not says_when:
        codes = all(len(cell) <= 5 for cell in cells)
        yield airport, 8 + 2 * codes + ("place" in words) - 2 * ("town" in words)
        yield time, 0.5 * (not words & {"place", "link", "town"})
    elif words & {"place", "link", "town"} and not says_when and kind not in ("clock", "stamp"):
        yield airport, 5
    elif kind == "number" and "hour" in words and _largest(cells) <= 24:
        yield f"{time}_hour", 10
        yield time, 4
    elif kind == "number" and "minute" in words and _largest(cells) < 60:
        yield f"{time}_minute", 10
    elif "date" in words and "time" not in words and kind not in ("stamp", "clock"):
        yield day, 5
    elif "duration" not in words:
        fit = {"stamp": 12, "clock": 10, "midnight": 9, "number": 9}.get(kind, 3)
        yield time, fit + ("time" in words) + ("utc" in words) - 4 * ("minute" in words)


def _plain_claims(words: frozenset[str], kind: str, cells: Sequence[str]) -> Iterator[Claim]:
    """The meanings of a header that names neither side. Of two such columns, the first is the departure's."""
    lengths = kind not in ("date", "stamp", "midnight")
    is_length = "duration" in words and not words & {"number", "id", "code"}
    if is_length or (words & {"flight", "leg"} and words & {"time", "hour", "minute"} and lengths):
        yield "duration", 8 + 2 * ("duration" in words) + 0.5 * ("hour" not in words)
    elif words & {"day", "days", "date"} and "zone" in words:
        yield "arrival_days", 8
    elif words & {"day", "month"} >= {"day", "month"}:
        yield "day", 10
    elif "date" in words or (kind in (*_DATES, "stamp") and words & {"day", "time"}):
        yield from [("departure", 6), ("arrival", -1)] if kind == "stamp" else []
        if kind != "stamp" or words & {"date", "day"}:
            yield from [("date", 9 - 4 * ("valid" in words)), ("arrival_date", -1)]
        yield "day", 15 * (words == {"date"} and kind == "number" and _largest(cells) <= 31)
    elif words & {"days", "day"}:
        yield "day", 9 * (words == {"day"} and kind == "number")
        yield "days", (9 if are_weekdays(cells) else 4) + ("days" in words)
    elif words in ({"year"}, {"month"}):
        yield next(iter(words)), 10
    elif words & {"fleet"} or {"aircraft", "type"} <= words or words - {"code"} == {"type"}:
        is_bare = words <= {"type", "code"}
        yield "fleet", 4 * all(re.search(r"\d", cell) for cell in cells if cell) if is_bare else 10
    elif words & {"tail", "aircraft"}:
        yield "aircraft", 9 + ("tail" in words)
        yield "fleet", 2 * ("tail" not in words and not words & {"number", "id"})
    elif "carrier" in words and not words & {"flight", "number"}:
        yield "carrier", 8 * all(len(cell) <= 3 for cell in cells)
    elif words & {"route", "leg"} and _mostly(lambda cell: ROUTE.fullmatch(cell) and cell[-1].isalpha(), cells):
        yield "route", 8
    elif "id" in words and words <= {"id", "flight", "leg"}:
        yield "id", 10 - ("flight" in words)
    elif "flight" in words and words <= {"flight", "number", "code", "carrier", "town", "scheduled"}:
        may_be_count = len(set(cells)) == 1 < len(cells)  # as in a column "Flights" that is 1 in every row
        yield "flight", 9 + ("number" in words) - 4 * may_be_count
    elif words and words <= {"leg", "number", "code"}:
        yield ("id", 6) if "leg" in words else ("flight", 4)
    elif words & {"time", "hour"} and kind in ("clock", "number"):
        yield from [("departure", 5), ("arrival", -1)]
    elif words & {"minute", "hour"} and kind == "number":
        yield "duration", 3
    elif "place" in words and kind == "text":
        yield from [("from", 4), ("to", -1)]


def _claims(header: str, cells: Sequence[str], repeated: bool) -> Iterator[Claim]:
    """What a header could mean. A fit of -1 applies only to the second of two equal headers."""
    (words, unknown), kind = meaning_of(header), column_kind(cells)
    own = header.strip().lower().replace(" ", "_")
    if (crew := own.replace("-", "_")) in CREW_COLUMNS:
        yield crew, 10
        return
    if "other" in words or own.startswith(OWN_MARK):
        return
    # Under a header that names one side, 07:25-08:00 is a time with its offset.
    is_both = {"start", "end"} <= words or ("time" in words and not words & {"start", "end"})
    if "time" not in words and _mostly(period_in, cells):
        claims = [("period", 10.0)]
    elif is_both and _mostly(TIMES.fullmatch, cells):
        claims = [("times", 8.0)]
    elif {"start", "end"} <= words:
        claims = [("route", 8.0)] if kind == "text" else []
    elif words & {"start", "end"}:
        claims = list(_side_claims(words, kind, cells, "start" in words))
    else:
        claims = list(_plain_claims(words, kind, cells))
    bonus = 1.5 * ("scheduled" in words) - 3 * ("actual" in words) - 2.5 * unknown
    for name, fit in claims:
        if fit > 0 or (fit < 0 and repeated):
            exact = 5 * (name == (header if name == "aircraft" else own) and fit > 3)
            if (score := max(fit, 2) + bonus + exact) > 0 and not (unknown and name in ("id", "days", "carrier")):
                yield name, score
    if own in COLUMNS and own not in ("day", "carrier", "route", "times", "period", "cancelled"):
        yield own, 0.5


def _with_whole_parts(
    claims: list[tuple[float, str, int]], given: dict[str, int], columns: Sequence[Sequence[str]]
) -> list[tuple[float, str, int]]:
    """The parts of a time or a date are used only if the others are there. A date may do without its year."""
    claimed = {name for _, name, _ in claims} | given.keys()
    if "year" not in claimed and not given.keys() & {"month", "day"}:
        is_dated = any(name == "departure" and column_kind(columns[place]) == "stamp" for _, name, place in claims)
        months = (columns[place] for _, name, place in claims if name == "month")
        if is_dated or not any(
            _mostly(lambda cell: month_name(value_of(cell).removesuffix(".0")), cells) for cells in months
        ):
            claimed -= {"month"}
    lacking = {name for parts in _PARTS if not claimed.issuperset(parts) for name in parts}
    return [claim for claim in claims if ("month" if claim[1] == "year" else claim[1]) not in lacking]


def match_columns(
    headers: Sequence[str],
    columns: Sequence[Sequence[str]],
    fixed: dict[str, int | None],
    barred: Container[tuple[str, int]] = (),
) -> tuple[dict[str, int], list[tuple[str, int]]]:
    """The place of each name in COLUMNS, and the (name, place) of other columns that fitted just as well.

    `fixed` is what the user said; None there means that no column holds it. The `barred` have failed a trial.
    """
    lowered = [header.lower() for header in headers]
    claims = [
        (score, name, place)
        for place, header in enumerate(headers)
        for name, score in _claims(header, columns[place], lowered[place] in lowered[:place])
        if name not in fixed and place not in fixed.values() and (name, place) not in barred
        if name != "fleet" or "aircraft" not in headers or meaning_of(header)[0] != {"aircraft"}
    ]
    claims.sort(key=lambda claim: (-claim[0], claim[2]))
    given = {name: place for name, place in fixed.items() if place is not None}
    claims = _with_whole_parts(claims, given, columns)
    found, scores, rivals = dict(given), {}, []
    for score, name, place in claims:
        if place in found.values():
            continue
        if name not in found:
            found[name], scores[name] = place, score
        elif scores.get(name) == score and columns[place] != columns[found[name]]:
            rivals.append((name, place))
    for time, day in (("departure", "date"), ("arrival", "arrival_date")):
        # A "Departure" column with only dates is still the departure, so that its rows report the missing time.
        is_bare = day in scores and meaning_of(headers[found[day]])[0] in ({"start"}, {"end"})
        if is_bare and not {time, f"{time}_hour"} & found.keys():
            found[time] = found.pop(day)
    _drop_spare(found, given)
    return found, [(name, place) for name, place in rivals if name in found and place not in found.values()]


def _drop_spare(found: dict[str, int], given: dict[str, int]) -> None:
    """Where two columns, or sets of them, say the same, keep the one that the user named or else the simpler."""
    alternatives: list[tuple[tuple[str, ...], ...]] = [(("departure",), _PARTS[0]), (("arrival",), _PARTS[1])]
    alternatives += [(("date",), _PARTS[2]), *((names, (both,)) for both, names in PAIRS.items())]
    for simple, parts in alternatives:
        if all(name in found for name in (*simple, *parts)):
            parts += ("year",) if parts == _PARTS[2] else ()
            for name in simple if any(name in given for name in parts) else parts:
                found.pop(name, None)


def missing_columns(found: dict[str, int]) -> list[str]:
    def has(name: str) -> bool:
        return name in found or "times" in found or {f"{name}_hour", f"{name}_minute"} <= found.keys()

    missing = [name for name in ("from", "to") if name not in found and "route" not in found]
    missing += [] if has("departure") else ["departure"]
    return missing + ([] if has("arrival") or "duration" in found else ["arrival or duration"])


def unusable(found: dict[str, int], given: Container[str]) -> Iterator[str]:
    """Why columns that the user named can do nothing."""
    needs = {name: [other] for parts in _PARTS[:2] for name, other in (parts, parts[::-1])}
    needs |= {"month": ["day"], "year": ["month", "day"]}
    has_arrival = found.keys() & {"arrival", "arrival_hour", "times"}
    needs |= {} if has_arrival else {"arrival_days": ["arrival"], "arrival_date": ["arrival"]}
    for name in filter(given.__contains__, COLUMNS):
        if name not in found:
            yield f"{name} is also given by other columns that are named; name one or the other"
        elif lacking := [other for other in needs.get(name, ()) if other not in found]:
            yield f"{name} is of no use without {' and '.join(lacking)}; name that too"
