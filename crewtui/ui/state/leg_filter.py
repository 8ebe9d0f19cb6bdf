"""The flight list's filter: every word must fit the leg."""

import re
from collections.abc import Container, Mapping, Sequence

from crewtui.text import day_text
from crewtui.ui.state.shown_times import MONTHS, Times
from crewtui.workspace.lineup import Lineup
from models.domain.schedule import DAY, Leg, Period

_DATE = re.compile(rf"\b(\d\d?) ?({'|'.join(MONTHS).lower()})")
SHORTEST_KEYWORD = 3


def search_texts(legs: Sequence[Leg], times: Times) -> list[str]:
    """For each leg, all that a word may be part of."""
    period = times.schedule.period
    days = [times.departure(leg) // DAY for leg in legs] if period is not Period.DAILY else [0] * len(legs)
    dates = {day: f"{day_text(day * DAY, period)} {times.day(day * DAY).replace(' ', '')}" for day in set(days)}
    if period is Period.DAILY:
        dates = {0: ""}
    return [
        f"{name} {flight} {origin}-{destination} {aircraft} {fleet} {dates[day]}".lower()
        for (name, origin, destination, _, _, flight, aircraft, fleet, *_), day in zip(legs, days, strict=True)
    ]


def matching(
    query: str,
    legs: Sequence[Leg],
    texts: Sequence[str],
    airports: Container[str],
    lineup: Lineup,
    keywords: Mapping[str, Container[str]],
) -> list[Leg]:
    """A whole airport code means that airport alone; P12 is a pairing; a keyword may be cut short."""
    rows: Sequence[int] = range(len(legs))
    for word in _DATE.sub(lambda date: f"{date[1]:0>2}{date[2]}", query.lower()).split():
        end, colon, code = word.partition(":")
        code = code.upper()
        groups = [ids for name, ids in keywords.items() if len(word) >= SHORTEST_KEYWORD and name.startswith(word)]
        if (number := re.fullmatch(r"p(\d{1,6})", word)) and 0 < int(number[1]) <= len(lineup.pairings):
            pairing = lineup.pairings[int(number[1]) - 1]
            groups.append({segment.leg.id for segment in pairing.segments} if pairing else ())
        if colon and end in ("from", "to"):
            side, whole = Leg._fields.index("origin" if end == "from" else "destination"), code in airports
            rows = [n for n in rows if (legs[n][side] == code if whole else str(legs[n][side]).startswith(code))]
        elif (code := word.upper()) in airports:
            rows = [n for n in rows if code in (legs[n].origin, legs[n].destination)]
        elif groups:
            rows = [n for n in rows if legs[n].id in groups[0] or word in texts[n]]
        else:
            rows = [n for n in rows if word in texts[n]]
    return [legs[n] for n in rows]
