"""What can be typed at the cursor of an unfinished expression."""

import re
from typing import NamedTuple

from models.rules.expressions.syntax import MOST_LETTERS
from models.rules.expressions.translation import FUNCTIONS
from models.rules.expressions.vocabulary import FACTS, SEQUENCES, Columns, Vocabulary
from models.rules.profile import Profile


class Completion(NamedTuple):
    """`name` takes the place of `text[start:end]`."""

    name: str
    help: str
    start: int
    end: int


def completions(
    text: str, cursor: int, kind: str, profile: Profile, columns: Columns | None = None
) -> list[Completion]:
    """The names that start with the word at the cursor, then those that contain it. `kind` is the entry's `on`."""
    code = re.sub(r"""'[^']*'|"[^"]*\"""", lambda quoted: "'" * len(quoted[0]), text)
    before = re.sub(r"""'[^']*'|"[^"]*\"""", " ", text[:cursor])
    if kind not in FACTS or len(text) > MOST_LETTERS or re.search(r"""['"]|\bfor\s+\w*$""", before):
        return []
    *owners, typed = re.split(r"[^\w.]", before)[-1].split(".")
    in_head = re.search(r"\bfor\s+\w+\s+in\s+[\w.]*$", before)
    variables = _variables(code, kind, guessing=not in_head and bool(re.search(r"\b(sum|any|all)\s*\(", code)))
    names = _names(owners, kind, variables, profile.vocabulary(columns))
    if in_head:
        sorts = {name: fact.sort for name, fact in FACTS[kind].items()} | variables
        names = {name: help for name, help in names.items() if name in SEQUENCES or sorts.get(name) in ("duty", "rest")}
    start, end = cursor - len(typed), cursor + len(re.split(r"\W", text[cursor:])[0])
    found = [Completion(name, help, start, end) for name, help in names.items() if typed.lower() in name.lower()]
    return sorted(found, key=lambda one: not one.name.lower().startswith(typed.lower()))


def _variables(code: str, kind: str, guessing: bool) -> dict[str, str]:
    """The kind of each loop's variable. A loop's head follows its body, so until then the usual names are guessed."""
    usual = {item: item for plural, item in SEQUENCES.items() if plural in FACTS[kind]}
    loops = re.findall(r"\bfor\s+(\w+)\s+in\s+(?:\w+\.)*(legs|duties|rests)\b", code)
    return (usual if guessing else {}) | {name: SEQUENCES[of] for name, of in loops}


def _names(owners: list[str], kind: str, variables: dict[str, str], vocabulary: Vocabulary) -> dict[str, str]:
    if not owners:
        return {name: f"each {item}" for name, item in variables.items()} | vocabulary.names(kind) | FUNCTIONS
    if owners[0] in variables:
        kind, owners = variables[owners[0]], owners[1:]
    for owner in owners:
        if owner not in FACTS[kind] or (kind := FACTS[kind][owner].sort) not in FACTS:
            return {}
    return vocabulary.names(kind)
