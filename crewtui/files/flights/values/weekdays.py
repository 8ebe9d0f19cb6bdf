"""Days of operation: `1.3.5..`, `Daily`, `Mon-Fri`, `Except TUE` and the like."""

import re
from collections.abc import Collection
from functools import lru_cache

from crewtui.files.flights.listing import EVERY_DAY
from crewtui.files.flights.values.vocabulary import folded

# Where a short form fits several languages, and the rest of its column does not tell, the first decides.
_NAMES = {
    "English": "monday tuesday wednesday thursday friday saturday sunday",
    "German": "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "French": "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "Spanish": "lunes martes miercoles jueves viernes sabado domingo",
    "Italian": "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "Portuguese": "segunda terca quarta quinta sexta sabado domingo",
    "Dutch": "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "Swedish": "mandag tisdag onsdag torsdag fredag lordag sondag",
    "Danish or Norwegian": "mandag tirsdag onsdag torsdag fredag lordag sondag",
    "Finnish": "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
    "Polish": "poniedzialek wtorek sroda czwartek piatek sobota niedziela",
    "Greek": "δευτερα τριτη τεταρτη πεμπτη παρασκευη σαββατο κυριακη",
}
LANGUAGES = {language: tuple(names.split()) for language, names in _NAMES.items()}
_BY_INITIALS = ("English", "German", "French", "Spanish", "Italian")
_SHORT = {"English": {"weds": 3}, "Spanish": {"m": 2, "x": 3}, "Polish": {"pn": 1, "pt": 5, "sb": 6, "nd": 7}}
_DAILY = (
    "daily|dly|d|all|all days|every ?day|taglich|tgl|quotidien|tous les jours|diari[oa]|diariamente|todos los dias"
    "|giornaliero|tutti i giorni|dagelijks|dagligen|dagligt?|paivittain|codziennie|καθημερινα"
)
_GROUPS = {"weekday": "12345", "weekend": "67", "wochenende": "67"}
_EXCEPT = re.compile(rf"(?:(?:{_DAILY})[\s,]*)?(?:except|excl?|ex|not|x|ausser|sauf|excepto|exceto|tranne|behalve)\.?")
_FILLERS = {"every", "only", "on", "and", "und", "et", "y", "e", "en", "nur", "feira"}
_THROUGH = {"-", "to", "thru", "through", "bis", "a", "au", "al"}
_BLANK = " .-_0*·"


def days_named(word: str, language: str) -> set[int]:
    """The days that a folded word could be short for."""
    if day := _SHORT.get(language, {}).get(word):
        return {day}
    if len(word) == 1 and language not in _BY_INITIALS:
        return set()
    stem = word.removesuffix("s") if word.endswith("days") else word
    return {day for day, name in enumerate(LANGUAGES[language], 1) if name.startswith(stem)}


def _by_place(text: str, language: str) -> set[int] | None:
    """Seven marks, one for each day from Monday."""
    initials = "lmxjvsd" if language == "Spanish" else "".join(name[0] for name in LANGUAGES[language])
    if re.fullmatch(r"[01]{2,6}", text):  # a spreadsheet dropped the leading zeros
        text = text.zfill(7)
    elif len(text) >= 5 and initials.startswith(text):
        text = text.ljust(7)
    if len(text) != 7:
        return None
    for marks in ("1234567", initials):
        if all(mark in own + _BLANK for mark, own in zip(text, marks, strict=True)):
            return {day for day, mark in enumerate(text, 1) if mark not in _BLANK}
    if all(mark in initials[place - 1] + _BLANK for place, mark in enumerate(text)):  # from Sunday
        return {place or 7 for place, mark in enumerate(text) if mark not in _BLANK}
    if re.fullmatch(r"[1yx0n._\-]{7}", text):
        return {day for day, mark in enumerate(text, 1) if mark in "1yx"}
    return None


def _listed(text: str, language: str) -> set[int]:
    for name, digits in _GROUPS.items():
        text = re.sub(rf"\b{name}s?\b", digits, text)
    text = re.sub(r"-feira", "", text)
    if re.search(r"--|^-|\d-$|\w-\w+-\w", text):  # these dashes mark days off or separate days; they are not ranges
        text = text.replace("-", ".")
    days: list[int] = []
    through = False
    for token in re.findall(r"[^\W\d_]+|[^\s,;/.&+_|*·()]", text):
        is_day = token in ("on", "to") and days_named(token, language)
        if token in _THROUGH and days and not is_day:
            through = True
        elif is_day or (token not in _FILLERS and not (token == "0" and len(text) == 7)):
            for day in _days_of(token, language):
                if through:
                    days += [(days[-1] + step - 1) % 7 + 1 for step in range(1, (day - days[-1]) % 7)]
                days.append(day)
                through = False
    if through or len(set(days)) < len(days):
        raise ValueError
    return set(days)


def _days_of(token: str, language: str) -> list[int]:
    if token in tuple("1234567"):
        return [int(token)]
    for size in (len(token), 3, 2, 1):  # Monday, MonWedFri, MoWeFr, MWF
        days = [days_named(token[start : start + size], language) for start in range(0, len(token), size)]
        if all(len(day) == 1 for day in days):
            return [day.pop() for day in days]
    raise ValueError


@lru_cache(maxsize=8192)
def _in_language(cell: str, language: str) -> tuple[int, ...]:
    """The days that the cell lists in this language; none if it is not such a list."""
    text = folded(cell[:100]).replace("–", "-").replace("—", "-").strip()
    text = re.sub(r"^(\d+)\.0+$", r"\1", text)
    if re.fullmatch(_DAILY, text) and days_named(text, language) != {7}:  # D is also Dimanche
        return EVERY_DAY
    is_wednesday = language == "Spanish" and re.match(r"x\D*$", text)
    try:
        if (days := _by_place(text, language)) is None:
            excepted = None if is_wednesday else _EXCEPT.match(text)
            left_out = excepted and _listed(text[excepted.end() :].strip(" :"), language)
            days = set(EVERY_DAY) - left_out if left_out else _listed(text, language)
    except ValueError:
        return ()
    return tuple(sorted(days))


def language_of(cells: Collection[str]) -> str:
    """The language of a column's day names. "Do" is Thursday in German and Sunday in Spanish."""
    worded = sorted({cell for cell in cells if any(map(str.isalpha, cell))})[:100]
    return max(LANGUAGES, key=lambda language: sum(bool(_in_language(cell, language)) for cell in worded))


def weekdays_in(cell: str, language: str = "") -> tuple[int, ...]:
    """The days, with Monday as 1; none if the cell is something else. Short forms must be in `language`."""
    is_open = re.search(r"[^\W\d_]{3}" if language else r"[^\W\d_]", cell)
    languages = (language or "English", *(LANGUAGES if is_open else ()))
    return next(filter(None, (_in_language(cell, one) for one in languages)), ())


def parse_weekdays(cell: str, language: str = "") -> tuple[int, ...]:
    if days := weekdays_in(cell, language):
        return days
    raise ValueError("is not a list of days, such as 135, Mon-Fri or Daily (Monday is 1)")


def counted_from_zero(cells: Collection[str]) -> bool:
    """Whether a column numbers the days 0 to 6. Elsewhere a 0 holds the place of a day off, as in 1030500."""
    lists = [re.sub(r"\.0$", "", cell) for cell in cells if re.search(r"\d", cell)]
    digits = [re.findall(r"\d", text) for text in lists]
    if any(len(set(found)) < len(found) or max(found) > "6" for found in digits):
        return False
    return any("0" in text and not _by_place(text, "English") for text in lists)


def with_sunday_as_7(cell: str) -> str:
    """A list of days that are counted from 0, in the usual numbers."""
    text = re.sub(r"^(\d+)\.0$", r"\1", cell)
    if re.fullmatch(r"[0-6 .,;/_*|]+|[0-6-]{7}", text):
        return "".join(sorted(re.findall(r"\d", text.replace("0", "7"))))
    return text.replace("0", "7")
