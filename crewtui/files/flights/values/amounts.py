"""Numbers, fares, counts and yes or no, as people and spreadsheets write them."""

import re

from crewtui.files.flights.values.vocabulary import folded

HIGHEST_FARE = 10**9
MOST_PILOTS, WORST_REST_CLASS = 9, 3
MOST_DIGITS = 15  # a longer number is a code, and a float would round it
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-][0-9]{1,2})?")
_CURRENCY = re.compile(r"^([$€£¥₹]|[A-Z]{3} )\s*|\s*([$€£¥₹]| [A-Z]{3})$")
_YES = {"yes", "y", "true", "1", "1.0", "x", "ja", "oui", "si", "sim", "wahr", "vrai", "vero", "verdadero"}
_NO = {"no", "n", "false", "0", "0.0", "nein", "non", "nee", "nej", "nao", "falsch", "faux", "falso"}


def parse_number(text: str, decimal_comma: bool = False) -> float:
    """A comma before three digits groups thousands, unless the file is one with a `decimal_comma`."""
    plain = text.replace("−", "-")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", plain) and not (decimal_comma and plain.count(",") == 1):
        plain = plain.replace(",", "")
    elif re.fullmatch(r"[+-]?([1-9]\d{0,2}([. ]\d{3})+|\d+),\d+", plain):
        plain = re.sub(r"[. ]", "", plain).replace(",", ".")
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2}([, ]\d{3})+\.\d+|[+-]?[1-9]\d{0,2}( \d{3})+", plain):
        plain = re.sub(r"[, ]", "", plain)
    if not _NUMBER.fullmatch(plain) or len(plain.lstrip("+-").partition(".")[0]) > MOST_DIGITS:
        raise ValueError("is not a number")
    return float(plain)


def parse_fare(text: str, decimal_comma: bool = False) -> float:
    try:
        if 0 <= (fare := parse_number(_CURRENCY.sub("", text), decimal_comma)) <= HIGHEST_FARE:
            return fare
    except ValueError:
        pass
    raise ValueError(f"is not an amount from 0 to {HIGHEST_FARE:,}, such as 120.50")


def _count(text: str, most: int, wanted: str) -> int:
    """0 says that none is named."""
    if not re.fullmatch(rf"[0-{most}]([.,]0+)?", text):
        raise ValueError(f"is not {wanted} from 1 to {most}")
    return int(text[0])


def parse_pilots(text: str) -> int:
    return _count(text, MOST_PILOTS, "a number of pilots")


def parse_rest_class(text: str) -> int:
    return _count(text, WORST_REST_CLASS, "a class of rest facility")


def parse_truth(text: str) -> bool:
    if (word := folded(text)) not in _YES | _NO:
        raise ValueError("is neither yes nor no")
    return word in _YES
