"""From bytes to text, whatever saved them."""

import codecs
import re
import unicodedata
from contextlib import suppress
from typing import NamedTuple

from models.domain.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that is not UTF-8
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "gb18030", "cp932", "mac_roman", "cp850"]
# The letters of two alphabets that share their bytes, the commonest first, and their vowels.
_ALPHABETS = {
    "cp1253": ("αοιετσνηυρπκμλωδγχθφβξζψ", "αεηιουω"),
    "cp1251": ("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъіїє", "аеиоуыэюяіїє"),
}
LIKE_WORDS = 0.4


class Decoded(NamedTuple):
    text: str
    guess: str = ""  # the guessed code page; empty if the encoding is certain


def decode(data: bytes, name: str, encoding: str | None = None, *, is_whole: bool = True) -> Decoded:
    """Unless the data `is_whole`, it may break off within a character."""
    chosen = encoding or next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _wide(data)
    try:
        text, guess = data.decode(chosen or "utf-8", "strict" if is_whole or not chosen else "ignore"), ""
    except LookupError:
        raise InputError(f"--encoding: {encoding} is no known encoding; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if chosen:
            place = f" at byte {error.start:,}" if isinstance(error, UnicodeDecodeError) else ""
            raise InputError(f"{name}: this is not whole {chosen} text: it breaks off{place}") from None
        text, guess = _guessed(data)
    # Old programs end a file with Ctrl+Z or pad it with zeros; joined files keep their byte order marks.
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if text.count("\x00", 0, 4096) > 2:
        raise InputError(f"{name}: this is not a text file")
    return Decoded(text, guess)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a byte order mark is recognised by its zero in every other byte."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guessed(data: bytes) -> Decoded:
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY.findall(mixed))
    if len(re.findall(r"[^\x00-\x7f]", mixed)) >= 2 * strays:  # UTF-8, with a few letters pasted in from elsewhere
        text = _STRAY.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), mixed)
        return Decoded(text, "UTF-8 mixed with cp1252")
    code_page = _code_page(data)
    return Decoded(data.decode(code_page, "replace"), code_page)


def _alphabet_fit(lines: bytes, code_page: str) -> float:
    """From 0 to 1, how much the text reads as words of this alphabet. A few words are too few for a general guess."""
    letters, vowels = _ALPHABETS[code_page]
    scores = []
    for word in set(re.findall(r"[A-Za-z]*[^\x00-\x7f\s«»–—№][^\x00-\x40\s«»–—]*", lines.decode(code_page, "replace"))):
        plain = "".join(unicodedata.normalize("NFD", letter)[0] for letter in word.casefold())
        is_word = set(plain) <= set(letters) and (word.isupper() or word[1:].islower() or len(word) == 1)
        is_spoken = len(word) < 4 or (set(plain) & set(vowels) and not re.search(f"[^{vowels}]{{5}}", plain))
        scores += [1 - letters.index(letter) / len(letters) if is_word and is_spoken else -1 for letter in plain]
    return sum(scores) / max(1, len(scores))


def _code_page(data: bytes) -> str:
    lines = b"\n".join([line for line in data[:1_000_000].splitlines() if not line.isascii()][:200])
    # A few accents among Latin letters are too few to guess from, and nearly always mean Windows-1252.
    with suppress(UnicodeDecodeError):
        if not re.search(r"[^\x00-\x7f]{3}|[\x80-\xbf‚ƒ„†‡ˆ‰‹™›ŸŽ](?<![°º\xa0])[a-z]", lines.decode("cp1252")):
            return "cp1252"
    fit, code_page = max((_alphabet_fit(lines, code_page), code_page) for code_page in _ALPHABETS)
    if fit > LIKE_WORDS:
        return code_page
    from charset_normalizer import from_bytes

    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
