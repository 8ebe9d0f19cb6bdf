"""The time of a freeze, as it is typed and shown."""

import re
from datetime import datetime, timedelta, timezone

from models.domain.errors import InputError
from models.domain.schedule import Clock, Period, Schedule, to_datetime, to_minute
from models.evaluate.bases import bases_for
from models.rules import Profile

_TIME = re.compile(r"(\d{4}-\d\d-\d\d)(?:[ T]+(\d\d?):(\d\d)(?::00)? *(Z|[+-]\d\d(?::?[0-5]\d)?)?)?", re.ASCII)


def require_dates(schedule: Schedule) -> None:
    if schedule.period is not Period.DATED:
        raise InputError(f"freeze: a {schedule.period} schedule repeats, so it has no past; this needs a dated one")


def _clock(schedule: Schedule, profile: Profile) -> Clock:
    return next((schedule.clock(base) for base in bases_for(schedule, profile)), Clock())


def parse_freeze(text: str, schedule: Schedule, profile: Profile) -> int:
    """The schedule's minute for YYYY-MM-DD HH:MM, with an offset or on the first base's clock. A date is its midnight.

    A time that the clocks go through twice is the first; one that they skip is read as if they had not changed yet.
    """
    require_dates(schedule)
    try:
        if not (match := _TIME.fullmatch(text.strip().upper())):
            raise ValueError
        date, hour, minute, offset = match.groups("")
        moment = datetime.fromisoformat(f"{date} {hour:0>2}:{minute:0>2}{offset}")
        if not 1 < moment.year < 9999:
            raise ValueError
    except ValueError:
        raise InputError(f"freeze: {text[:40]!r} is no time like 2027-03-15 06:00 or 2027-03-15 06:00+02:00") from None
    reading = to_minute(moment.replace(tzinfo=None))
    if (ahead := moment.utcoffset()) is not None:
        return reading - ahead // timedelta(minutes=1)
    clock = _clock(schedule, profile)
    minutes_ahead = clock.offset
    for start, changed in clock.changes:
        if reading >= start + max(minutes_ahead, changed):
            minutes_ahead = changed
    return reading - minutes_ahead


def freeze_text(freeze: int, schedule: Schedule, profile: Profile) -> str:
    """On the first base's clock, with its offset if the schedule has zones. `parse_freeze` reads it back."""
    reading = int(_clock(schedule, profile).local(freeze))
    zone = timezone(timedelta(minutes=reading - freeze)) if schedule.clocks else None
    return to_datetime(reading).replace(tzinfo=zone).isoformat(" ", "minutes")
