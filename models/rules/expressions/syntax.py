"""The grammar of expressions, which is a part of Python's with `H:MM` added, read by recursive descent."""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, NoReturn

from models.domain.schedule import HOUR
from models.rules.mistakes import Place, ProfileError
from models.rules.trees.nodes import COMPARISONS

MOST_LETTERS = 2_000
MOST_BRACKETS = 20  # inside one another
LARGEST_NUMBER = 10**9
KEYWORDS = ("and", "or", "not", "in", "if", "else", "for")
TRUTHS = {"True": True, "False": False, "true": True, "false": False}

_TOKEN = re.compile(
    r"""(?P<time>[0-9]+:[0-9]+) | (?P<number>[0-9]+\.?[0-9]*|\.[0-9]+) | (?P<name>[^\W\d]\w*)
    | (?P<text>'[^']*'|"[^"]*") | (?P<sign>[<>=!]=|\*\*|//|&&|\|\||<>|=[<>]|\S)""",
    re.VERBOSE,
)
_ADVICE = {
    "=": "write == to compare",
    "<>": "write != for unequal",
    "=<": "write <=",
    "=>": "write >=",
    "!": "write not",
    **dict.fromkeys(["&", "&&", "AND"], "write and"),
    **dict.fromkeys(["|", "||", "OR"], "write or"),
    **dict.fromkeys(["**", "//", "%", "^"], "the operators are + - * and /"),
    **dict.fromkeys("'\"", "this text has no closing quote"),
    **dict.fromkeys("‘’“”„", "use straight quotes (')"),
    "[": "a list can only follow in; the ends of a duty are first and last",
}


class Token(NamedTuple):
    form: str  # time, number, name, text, sign or end; a keyword is a sign
    text: str
    start: int
    end: int


class Syntax(NamedTuple):
    """One construct and its `parts`.

    The forms with a `value` are number, time, text, truth, name, attribute, call (the function), arithmetic (the sign),
    comparison (its signs) and for (the variable; the parts are the sequence, the body and any conditions). The others
    are negative, not, and, or, list and if (the condition comes first).
    """

    form: str
    start: int
    end: int
    value: Any = None
    parts: tuple["Syntax", ...] = ()


def tokens(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text):
        yield Token("sign" if match[0] in KEYWORDS else str(match.lastgroup), match[0], *match.span())
    yield Token("end", "", len(text.rstrip()), len(text.rstrip()) + 1)


def parse(place: Place) -> Syntax:
    """The syntax of `place.text`."""
    if len(place.text) > MOST_LETTERS:
        cause = f"an expression has {MOST_LETTERS:,} letters at most; give its parts names under [define]"
        raise ProfileError(cause, place._replace(start=MOST_LETTERS, end=len(place.text)))
    return _Parser(place).whole()


def _spanning(form: str, value: Any, *parts: Syntax) -> Syntax:
    return Syntax(form, min(part.start for part in parts), max(part.end for part in parts), value, parts)


class _Parser:
    """A method for each level of precedence, the loosest first. Only brackets recurse."""

    def __init__(self, place: Place) -> None:
        self.place, self.tokens, self.at, self.brackets = place, list(tokens(place.text)), 0, 0

    def whole(self) -> Syntax:
        syntax = self.choice()
        if self.next.form != "end":
            self.unexpected("an operator")
        return syntax

    def choice(self) -> Syntax:
        branches, last = [], self.either()
        while self.take("if"):
            branches.append((self.either(), last))
            self.expect("else")
            last = self.either()
        for condition, then in reversed(branches):
            last = _spanning("if", None, condition, then, last)
        return last

    def either(self) -> Syntax:
        return self.series("or", lambda: self.series("and", self.negation))

    def series(self, word: str, part: Callable[[], Syntax]) -> Syntax:
        parts = [part()]
        while self.take(word):
            parts.append(part())
        return _spanning(word, None, *parts) if parts[1:] else parts[0]

    def negation(self) -> Syntax:
        return self.prefixed("not", "not", self.comparison)

    def prefixed(self, sign: str, form: str, part: Callable[[], Syntax]) -> Syntax:
        starts = []
        while token := self.take(sign):
            starts.append(token.start)
        syntax = part()
        for start in reversed(starts):
            syntax = Syntax(form, start, syntax.end, None, (syntax,))
        return syntax

    def comparison(self) -> Syntax:
        signs, parts = [], [self.terms()]
        while token := self.take(*COMPARISONS, "in", "not"):
            signs.append(f"not {self.expect('in').text}" if token.text == "not" else token.text)
            parts.append(self.terms() if token.text in COMPARISONS else self.listed())
        return _spanning("comparison", tuple(signs), *parts) if signs else parts[0]

    def listed(self) -> Syntax:
        opening = self.take("[", "(") or self.unexpected("a list such as ['ATH', 'SKG']")
        items, end = self.items(opening)
        return Syntax("list", opening.start, end, None, items)

    def terms(self) -> Syntax:
        return self.arithmetic("+-", lambda: self.arithmetic("*/", self.signed))

    def arithmetic(self, signs: str, part: Callable[[], Syntax]) -> Syntax:
        syntax = part()
        while token := self.take(*signs):
            syntax = _spanning("arithmetic", token.text, syntax, part())
        return syntax

    def signed(self) -> Syntax:
        self.take("+")
        return self.prefixed("-", "negative", self.attributes)

    def attributes(self) -> Syntax:
        syntax = self.atom()
        while self.take("."):
            name = self.name("the name of a fact")
            syntax = Syntax("attribute", syntax.start, name.end, name.text, (syntax,))
        return syntax

    def atom(self) -> Syntax:
        if opening := self.take("("):
            items, end = self.items(opening)
            if len(items) != 1:
                self.refuse("these brackets must hold one value", opening.start, end)
            return items[0]
        form, text, start, end = self.next
        if form in ("sign", "end"):
            self.unexpected("a value")
        self.at += 1
        if text in TRUTHS:
            return Syntax("truth", start, end, TRUTHS[text])
        if form == "name" and (opening := self.take("(")):
            items, end = self.items(opening)
            return Syntax("call", start, end, text, items)
        value = text if form == "name" else text[1:-1] if form == "text" else self.number(text, start, end)
        return Syntax(form, start, end, value)

    def number(self, text: str, start: int, end: int) -> float:
        hours, colon, minutes = text.partition(":")
        if colon and not re.fullmatch(r"[0-5]\d", minutes):
            self.refuse("a time is H:MM, with minutes from 00 to 59", start, end)
        number = int(hours) * HOUR + int(minutes) if colon else float(text) if "." in text else int(text)
        if number > LARGEST_NUMBER:
            self.refuse(f"a number is {LARGEST_NUMBER:,} at most", start, end)
        return number

    def items(self, opening: Token) -> tuple[tuple[Syntax, ...], int]:
        """What stands between a bracket and its partner, and where that ends."""
        self.brackets += 1
        if self.brackets > MOST_BRACKETS:
            self.refuse(f"brackets nest {MOST_BRACKETS} deep at most", opening.start, opening.end)
        closing, items = ")" if opening.text == "(" else "]", []
        while self.next.text != closing and self.next.form != "end":
            items.append(self.loops(self.choice()))
            if not self.take(","):
                break
        if self.next.form == "end":
            self.refuse("this bracket is not closed", opening.start, opening.end)
        self.brackets -= 1
        return tuple(items), self.expect(closing).end

    def loops(self, body: Syntax) -> Syntax:
        clauses = []
        while self.take("for"):
            variable = self.name("a name, such as leg")
            self.expect("in")
            sequence, conditions = self.attributes(), []
            while self.take("if"):
                conditions.append(self.either())
            clauses.append((variable.text, sequence, conditions))
        for name, sequence, conditions in reversed(clauses):
            body = _spanning("for", name, sequence, body, *conditions)
        return body

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def take(self, *signs: str) -> Token | None:
        if (token := self.next).text not in signs:
            return None
        self.at += 1
        return token

    def expect(self, sign: str) -> Token:
        return self.take(sign) or self.unexpected(sign)

    def name(self, wanted: str) -> Token:
        return self.expect(self.next.text) if self.next.form == "name" else self.unexpected(wanted)

    def unexpected(self, wanted: str) -> NoReturn:
        form, text, start, end = self.next
        self.refuse(_ADVICE.get(text, f"{wanted} {'is missing' if form == 'end' else 'belongs'} here"), start, end)

    def refuse(self, cause: str, start: int, end: int) -> NoReturn:
        raise ProfileError(cause, self.place._replace(start=start, end=end))
