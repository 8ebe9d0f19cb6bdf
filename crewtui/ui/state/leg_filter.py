"""The flight list's filter: every word must fit the leg."""

import re
from collections.abc import Callable, Container, Sequence
from datetime import date
from functools import lru_cache
from itertools import compress

from crewtui.text import WEEKDAYS, day_text
from crewtui.ui.state.shown_times import MONTHS, Times, day_name
from crewtui.workspace.difference import Difference
from crewtui.workspace.lineup import Lineup
from models.domain.schedule import DAY, Leg, Period, to_datetime

_MONTH = "|".join(MONTHS).lower()
_DATE = re.compile(rf"\b(\d\d?) ?({_MONTH})[a-z]*")
_DASHED = re.compile(rf"(?<![\w-])(\d\d?(?:{_MONTH})?) ?[-–] ?(?=\d\d(?:{_MONTH}))")
_END = re.compile(rf"(?:(\d{{4}})-(\d\d?)-)?(\d\d?)({_MONTH})?")
SHORTEST_KEYWORD = 3


@lru_cache(maxsize=4096)
def _day_words(day: int, period: Period) -> str:
    return "" if period is Period.DAILY else f"{day_text(day * DAY, period)} {day_name(day, period).replace(' ', '')}"


class SearchTexts(dict[str, tuple[str, int]]):
    """For each leg's id, all that a word may be part of, and its day. Each is made when it is first asked for."""

    def __init__(self, times: Times) -> None:
        super().__init__()
        self.times = times
        self._listed: tuple[Sequence[Leg], list[str]] = (), []

    def __missing__(self, name: str) -> tuple[str, int]:
        leg = self.times.schedule.by_id[name]
        day = self.times.departure(leg) // DAY
        words = f"{name} {leg.flight} {leg.origin}-{leg.destination} {leg.aircraft} {leg.fleet}"
        found = self[name] = f"{words} {_day_words(day, self.times.schedule.period)}".lower(), day
        return found

    def listed(self, legs: Sequence[Leg]) -> list[str]:
        """The texts alone, in the order of the legs. Each letter that is typed goes through the same list."""
        if (listed := self._listed)[0] is not legs:
            listed = self._listed = legs, [self[leg.id][0] for leg in legs]
        return listed[1]

    def on(self, times: Times) -> "SearchTexts":
        """Those for an edited schedule, or for another clock."""
        old, new = self.times.schedule, times.schedule
        if (self.times.mode, self.times.base, old.period, old.clocks) != (
            times.mode,
            times.base,
            new.period,
            new.clocks,
        ):
            return SearchTexts(times)
        if old is new:
            return self
        texts = SearchTexts(times)  # a copy, as a thread may still be filling this one
        texts.update(self)
        for leg in Difference.between(old, new).gone:
            texts.pop(leg.id, None)
        return texts

    def fill(self, legs: Sequence[Leg], is_outdated: Callable[[], bool]) -> None:
        for leg in legs:
            if is_outdated():
                return
            self[leg.id]
        self.listed(legs)


def _between(value: tuple[int, ...], first: tuple[int, ...], last: tuple[int, ...]) -> bool:
    """Each end is compared in the parts that it has. A range that ends before it starts runs round the corner."""
    after, before = not first or value[-len(first) :] >= first, not last or value[-len(last) :] <= last
    return after or before if 0 < len(first) == len(last) < 3 and first > last else after and before


def day_range(word: str, period: Period) -> Callable[[int], bool] | None:
    """The test of a day for 03may..07may, 3..07may, 2027-05-03..2027-05-07 or mon..wed. One end may be left out."""
    first, dots, last = word.partition("..")
    weekdays = [name.lower() for name in WEEKDAYS]
    if not dots or not (first or last) or period is Period.DAILY:
        return None
    if all(not end or end[:3] in weekdays for end in (first, last)):
        ends = [(weekdays.index(end[:3]),) if end else () for end in (first, last)]
        return lambda day: _between((day % 7 if period is Period.WEEKLY else _date(day).weekday(),), *ends)
    found = [_END.fullmatch(end) for end in (first, last)]
    if period is not Period.DATED or any(end and not match for end, match in zip((first, last), found, strict=True)):
        return None
    start, end = (_parts(match) if match else () for match in found)
    if start and len(start) < len(end) and start[-1] <= end[-1]:  # 3..07may
        start = end[: -len(start)] + start
    elif end and len(end) < len(start) and start[-1] <= end[-1]:  # 03may..7
        end = start[: -len(end)] + end
    return lambda day: _between(_date(day).timetuple()[:3], start, end)


def _date(day: int) -> date:
    return to_datetime(day * DAY).date()


def _parts(match: re.Match[str]) -> tuple[int, ...]:
    """Year, month and day, or as many of the last as are given."""
    year, month, day, name = match.groups()
    month = month or (name and MONTHS.index(name.capitalize()) + 1)
    return tuple(int(part) for part in (year, month, day) if part)


def _words(query: str) -> list[str]:
    text = _DATE.sub(lambda found: f"{found[1]:0>2}{found[2]}", query.lower())
    return re.sub(r"(?<=\S) \.\. (?=\S)", "..", _DASHED.sub(r"\1..", text)).split()


def matching(
    query: str,
    legs: list[Leg],
    texts: SearchTexts,
    lineup: Lineup,
    keywords: Callable[[str], Container[str] | None],
) -> list[Leg]:
    """A whole airport code means that airport alone, and a pairing's name its legs. `keywords` gives a keyword's."""
    found, schedule = legs, texts.times.schedule
    for word in _words(query):
        end, colon, code = word.upper().partition(":")
        group = keywords(word) if len(word) >= SHORTEST_KEYWORD else None
        if group is None and (place := lineup.named_in_any_case.get(word)) is not None:
            group = {segment.leg.id for segment in pairing.segments} if (pairing := lineup.pairings[place]) else ()
        if colon and end in ("FROM", "TO"):
            side = Leg._fields.index("origin" if end == "FROM" else "destination")
            codes = {code} if code in schedule.airports else {one for one in schedule.airports if one.startswith(code)}
            found = [leg for leg in found if leg[side] in codes]
        elif (code := word.upper()) in schedule.airports:
            found = [leg for leg in found if code == leg.origin or code == leg.destination]
        elif is_within := day_range(word, schedule.period):
            is_within = lru_cache(is_within)
            found = [leg for leg in found if is_within(texts[leg.id][1])]
        else:
            listed = texts.listed(legs) if found is legs else [texts[leg.id][0] for leg in found]
            if group is None:
                found = list(compress(found, [word in text for text in listed]))
            else:
                found = [leg for leg, text in zip(found, listed, strict=True) if word in text or leg.id in group]
    return found
