"""Days of operation: `1.3.5..`, `Daily`, `Mon-Fri`, `Except TUE` and the like."""

import re

from crewtui.files.flights.listing import EVERY_DAY
from crewtui.files.flights.vocabulary import folded

_NAMES = (
    "monday montag lundi lunes lunedi segunda maandag mandag",
    "tuesday dienstag mardi martes martedi terca dinsdag tisdag tirsdag",
    "wednesday weds mittwoch mercredi miercoles mercoledi quarta woensdag onsdag",
    "thursday donnerstag jeudi jueves giovedi quinta donderdag torsdag",
    "friday freitag vendredi viernes venerdi sexta vrijdag fredag",
    "saturday samstag samedi sabado sabato zaterdag lordag",
    "sunday sonntag dimanche domingo domenica zondag sondag",
)
# Where a short form fits several languages, English and then German decide.
_SHORT = {"mo": 1, "tu": 2, "we": 3, "th": 4, "fr": 5, "sa": 6, "su": 7, "di": 2, "mi": 3, "do": 4, "so": 7}
_SHORT |= {"m": 1, "w": 3, "f": 5}
_DAILY = "daily|dly|d|all|all days|every ?day|taglich|tgl|quotidien|tous les jours|diario|diaria|giornaliero|dagelijks"
_GROUPS = {"weekday": "12345", "weekend": "67", "wochenende": "67"}
_EXCEPT = re.compile(rf"(?:(?:{_DAILY})[\s,]*)?(?:except|excl?|ex|not|x|ausser|sauf|excepto|exceto|tranne|behalve)\.?")
_FILLERS = {"every", "only", "on", "and", "und", "et", "y", "e", "en", "nur", "feira"}
_THROUGH = {"-", "to", "thru", "through", "bis", "a", "au", "al"}
_BLANK = " .-_0*·"


def weekday_named(word: str) -> int | None:
    word = folded(word).rstrip(".")
    if word in _SHORT:
        return _SHORT[word]
    stem = word.removesuffix("s") if len(word) > 5 and word.endswith("days") else word
    days = {day for day, names in enumerate(_NAMES, 1) for name in names.split() if name.startswith(stem)}
    return days.pop() if len(days) == 1 and len(stem) > 1 else None


def _by_place(text: str) -> set[int] | None:
    """Seven marks, one for each day from Monday."""
    if re.fullmatch(r"[01]{2,6}", text):  # a spreadsheet dropped the leading zeros
        text = text.zfill(7)
    if len(text) != 7:
        return None
    for marks, blank in (("1234567", _BLANK), ("mtwtfss", _BLANK), ("mdmdfss", _BLANK), ("lmmjvsd", _BLANK)):
        if all(mark in own + blank for mark, own in zip(text, marks, strict=True)):
            return {day for day, mark in enumerate(text, 1) if mark not in blank}
    if all(mark in "smtwtfs"[place] + _BLANK for place, mark in enumerate(text)):
        return {place or 7 for place, mark in enumerate(text) if mark not in _BLANK}
    if re.fullmatch(r"[1yx0n._\-]{7}", text):
        return {day for day, mark in enumerate(text, 1) if mark in "1yx"}
    return None


def _listed(text: str) -> set[int]:
    for name, digits in _GROUPS.items():
        text = re.sub(rf"\b{name}s?\b", digits, text)
    text = re.sub(r"-feira", "", text)
    if re.search(r"--|^-|\d-$|\d-\d-\d", text):  # dashes for days off, not ranges
        text = text.replace("-", ".")
    days: list[int] = []
    through = False
    for token in re.findall(r"[a-z]+|[^\s,;/.&+_|*·()]", text):
        if token in _THROUGH and days:
            through = True
        elif token not in _FILLERS and not (token == "0" and len(text) == 7):
            for day in _days_of(token):
                if through:
                    days += [(days[-1] + step - 1) % 7 + 1 for step in range(1, (day - days[-1]) % 7)]
                days.append(day)
                through = False
    if through or len(set(days)) < len(days):
        raise ValueError
    return set(days)


def _days_of(token: str) -> list[int]:
    if token in tuple("1234567"):
        return [int(token)]
    if day := weekday_named(token):
        return [day]
    for size in (3, 2, 1):  # MonWedFri, MoWeFr, MWF
        days = [weekday_named(token[start : start + size]) for start in range(0, len(token), size)]
        if all(days):
            return [day for day in days if day]
    raise ValueError


def parse_weekdays(cell: str) -> tuple[int, ...]:
    """The days, with Monday as 1."""
    text = folded(cell).replace("–", "-").replace("—", "-").strip()
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    try:
        if re.fullmatch(_DAILY, text):
            return EVERY_DAY
        if (days := _by_place(text)) is None:
            if (excepted := _EXCEPT.match(text)) and (left_out := _listed(text[excepted.end() :].strip(" :"))):
                days = set(EVERY_DAY) - left_out
            else:
                days = _listed(text)
    except ValueError:
        days = set()
    if not days:
        raise ValueError("is not a list of days, such as 135, Mon-Fri or Daily (Monday is 1)")
    return tuple(sorted(days))
