"""The paper's Prolog facts: `leg(1, ath, lgw, deptime(7, 45), 60, 1).`"""

import re

from crewtui.files.flights.formats.grid import Grid, lines_of
from crewtui.files.flights.listing import ReadingLog

_HEADER = ["id", "from", "to", "departure", "duration", "aircraft"]
_QUOTED = r"""'(?:[^'\n]|'')*'|"[^"\n]*\""""
_ATOM = rf"\s*({_QUOTED}|[\w.\-]+)\s*"
_FACT = re.compile(
    rf"leg\s*\({_ATOM},{_ATOM},{_ATOM},\s*deptime\s*\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*,\s*(\d+)\s*(?:,{_ATOM})?\)\s*\.",
    re.IGNORECASE,
)
_COMMENT = re.compile(rf"({_QUOTED})|%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
# A clause ends at a full stop, or, where that was forgotten, before the next fact.
_CLAUSE = re.compile(
    rf"\S(?:{_QUOTED}|.)*?(?:\.(?=\s|\Z|leg\s*\()|(?<=\))(?=\s+leg\s*\()|\Z)", re.DOTALL | re.IGNORECASE
)


def are_facts(text: str) -> bool:
    return bool(re.search(r"(?:^|\*/)[ \t]*leg\s*\([^()]*,[^()]*,[^()]*deptime", text[:200_000], re.I | re.M))


def _atom(text: str | None) -> str:
    if not text or text == "_":
        return ""
    return text[1:-1].replace("''", "'") if text[0] in "'\"" else text


def split_facts(text: str, log: ReadingLog) -> Grid:
    """The facts as rows of the product's own table."""

    def blanked(found: re.Match[str]) -> str:
        if found[0].startswith("/*") and not found[0].endswith("*/"):
            log.bad(found.string.count("\n", 0, found.start()) + 1, "a comment opens with /* and is not closed")
        return found[1] or " " + "\n" * found[0].count("\n")

    code = _COMMENT.sub(blanked, "\n".join(lines_of(text)))
    grid, line, position = Grid([(0, _HEADER)], "Prolog facts"), 1, 0
    for clause in _CLAUSE.finditer(code):
        line, position = line + code.count("\n", position, clause.start()), clause.start()
        if fact := _FACT.fullmatch(clause[0]):
            key, origin, destination, hour, minute, length, aircraft = map(_atom, fact.groups())
            grid.rows.append((line, [key, origin, destination, f"{hour}:{minute:0>2}", length, aircraft]))
        elif re.match(r"leg\s*\(", clause[0], re.I) or ("deptime" in clause[0] and ":-" not in clause[0]):
            log.bad(line, "this is not of the form leg(1, ath, lgw, deptime(7, 45), 60, 1).")
        else:
            log.skip(line, clause[0])
    return grid
