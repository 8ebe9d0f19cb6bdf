"""From syntax to trees. Names are looked up, sorts checked, and definitions written out where they are used."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

from models.rules.expressions.syntax import Syntax, parse
from models.rules.expressions.vocabulary import FACTS, SEQUENCES, Vocabulary
from models.rules.mistakes import Place, ProfileError, suggestion
from models.rules.trees.nodes import FALSE, ONE, TRUE, ZERO, Node, apply, as_truth, balanced, constant, total
from models.rules.trees.tracing import COLUMN, TracedThing, tree_of

# These count an expression with its definitions written out.
MOST_PARTS = 2_000
MOST_DEPTH = 60
MOST_LOOPS = 3  # inside one another
LARGEST_SIZE = 1e30
USUAL_SIZE = 1e4  # of a fact

FUNCTIONS = {
    "min": "the least of some values",
    "max": "the greatest of some values",
    "abs": "a value without its sign",
    "sum": "sum(leg.block for leg in legs if leg.deadhead)",
    "any": "any(leg.deadhead for leg in legs)",
    "all": "all(leg.block < 4:00 for leg in legs)",
}


class Term(NamedTuple):
    """A value. Its `sort` is a fact's, or "column" while there is no schedule to say. `size` guesses how large."""

    tree: Node
    sort: str
    size: float = 1


class Thing(NamedTuple):
    """A thing or a sequence of things. For a pairing's legs, `stand_in` is its duties."""

    sort: str
    stand_in: Any


class Context(NamedTuple):
    """Where a piece of syntax stands. Inside a definition, `defining` is its name."""

    place: Place
    subject: Thing
    variables: Mapping[str, Thing]
    level: int = 0  # sums around it
    defining: str = ""


class Test(NamedTuple):
    """A part of a condition that must hold. For a comparison of two numbers, `sides` are these and `sign` says how."""

    tree: Node
    sign: str = ""
    sides: tuple[Term, ...] = ()


class Expression:
    """The text at a place, as it speaks of one kind of thing. Each method raises `ProfileError` for a mistake."""

    def __init__(self, place: Place, kind: str, vocabulary: Vocabulary) -> None:
        self._vocabulary, self._syntax = vocabulary, parse(place)
        defining = place.key.rpartition(".")[2] if place.key.startswith("define.") else ""
        self._context = Context(place, Thing(kind, TracedThing(kind, {})), {}, defining=defining)
        self._parts = self._depth = self._loops = 0

    def value(self) -> Term:
        return self._value(self._syntax, self._context)

    def amount(self) -> Node:
        return self._number(self._syntax, self._context).tree

    def condition(self) -> Node:
        return self._truth(self._syntax, self._context)

    def tests(self) -> list[Test]:
        """The condition, taken apart at each `and` and along each chain of comparisons."""
        tests = []
        for syntax in self._syntax.parts if self._syntax.form == "and" else [self._syntax]:
            compares = syntax.form == "comparison"
            tests += self._tests(syntax, self._context) if compares else [Test(self._truth(syntax, self._context))]
        return tests

    def _any(self, syntax: Syntax, context: Context) -> Term | Thing:
        with self._counted():
            found: Term | Thing = getattr(self, f"_of_{syntax.form}")(syntax, context)
        if isinstance(found, Term) and found.size > LARGEST_SIZE:
            raise _mistake("this can become too large a number", syntax, context)
        return found

    def _value(self, syntax: Syntax, context: Context) -> Term:
        found = self._any(syntax, context)
        if isinstance(found, Term):
            return found
        written = context.place.text[syntax.start : syntax.end]
        if found.sort in SEQUENCES:
            raise _mistake(f"this is no value; go through it, as in sum(1 for x in {written})", syntax, context)
        example = "block" if found.sort == "leg" else "length"
        raise _mistake(
            f"a {found.sort} is no value; name one of its facts, such as {written}.{example}", syntax, context
        )

    def _number(self, syntax: Syntax, context: Context) -> Term:
        if (term := self._value(syntax, context)).sort == "text":
            raise _mistake("this is a text, where a number belongs", syntax, context)
        return term

    def _truth(self, syntax: Syntax, context: Context) -> Node:
        if syntax.form in ("and", "or"):
            with self._counted():
                return balanced(syntax.form, [self._truth(part, context) for part in syntax.parts], TRUE)
        if (term := self._value(syntax, context)).sort == "text":
            raise _mistake("this is a text, where a condition belongs; compare it with == or !=", syntax, context)
        return as_truth(term.tree)

    @contextmanager
    def _counted(self) -> Iterator[None]:
        self._parts, self._depth = self._parts + 1, self._depth + 1
        if self._parts > MOST_PARTS or self._depth > MOST_DEPTH:
            excess = (
                f"nests more than {MOST_DEPTH} deep" if self._depth > MOST_DEPTH else f"has over {MOST_PARTS:,} parts"
            )
            raise _mistake(f"with its definitions written out, this {excess}", self._syntax, self._context)
        yield
        self._depth -= 1

    def _of_number(self, syntax: Syntax, _: Context) -> Term:
        return Term(constant(syntax.value), "minutes" if syntax.form == "time" else syntax.form, syntax.value)

    _of_time = _of_truth = _of_number

    def _of_text(self, syntax: Syntax, _: Context) -> Term:
        return Term(constant(syntax.value), "text")

    def _of_name(self, syntax: Syntax, context: Context) -> Term | Thing:
        return context.variables.get(syntax.value) or self._fact(context.subject, syntax, context)

    def _of_attribute(self, syntax: Syntax, context: Context) -> Term | Thing:
        (owner,), kind = syntax.parts, context.subject.sort
        if (owner.form, owner.value) == ("name", kind) and kind not in context.variables:
            raise _mistake(f"the {kind}'s own facts need no prefix; write just {syntax.value}", owner, context)
        thing = self._any(owner, context)
        name = syntax._replace(start=syntax.end - len(syntax.value))
        if isinstance(thing, Term) or thing.sort in SEQUENCES:
            raise _mistake("only a leg, a duty or a rest has facts", name, context)
        return self._fact(thing, name, context)

    def _fact(self, thing: Thing, syntax: Syntax, context: Context) -> Term | Thing:
        vocabulary, kind, name = self._vocabulary, thing.sort, syntax.value
        defines = vocabulary.defines.get(kind, {})
        defining = context.defining if kind == context.subject.sort else ""
        if known := FACTS[kind].get(name):
            if name == "weekday" and not vocabulary.has_weekdays:
                raise _mistake("the flights are the same every day, so a leg has no weekday", syntax, context)
            value = vocabulary.read(kind, name, thing.stand_in)
            is_thing = known.sort in FACTS or known.sort in SEQUENCES
            return Thing(known.sort, value) if is_thing else Term(tree_of(value), known.sort, USUAL_SIZE)
        if name in defines and name != defining:
            if defining in defines and list(defines).index(name) > list(defines).index(defining):
                raise _mistake(f"{name} is defined later; a definition may use only those before it", syntax, context)
            place = Place(f"define.{kind}.{name}", text=defines[name])
            return self._value(parse(place), Context(place, thing, {}, context.level, name))
        if kind == "leg" and (vocabulary.columns is None or name in vocabulary.columns):
            sort = "column" if vocabulary.columns is None else vocabulary.columns[name]
            return Term(tree_of(getattr(thing.stand_in.listed, COLUMN + name)), sort, USUAL_SIZE)
        if name == defining:
            raise _mistake("a definition cannot use itself", syntax, context)
        raise _mistake(f"a {kind} has no fact {name}{self._advice(kind, syntax, context)}", syntax, context)

    def _advice(self, kind: str, syntax: Syntax, context: Context) -> str:
        name, names = syntax.value, self._vocabulary.names
        if name.isupper() and name.lower() not in names(kind):
            return f"; a text needs quotes: '{name}'"
        if ways := [
            f"{way}.{name}" for way, one in FACTS[kind].items() if one.sort in FACTS and name in names(one.sort)
        ]:
            return f"; did you mean {' or '.join(ways)}?"
        return suggestion(name, [*names(kind), *(context.variables if syntax.form == "name" else ())], cutoff=0.4)

    def _of_negative(self, syntax: Syntax, context: Context) -> Term:
        term = self._number(syntax.parts[0], context)
        return Term(apply("-", ZERO, term.tree), _unit([term]), term.size)

    def _of_not(self, syntax: Syntax, context: Context) -> Term:
        return Term(apply("not", self._truth(syntax.parts[0], context)), "truth")

    def _of_and(self, syntax: Syntax, context: Context) -> Term:
        """As in Python, the value is that of the part which settles it: `deadhead and 50` is 50 or 0."""
        terms = [self._number(part, context) for part in syntax.parts]
        if all(term.tree.is_truth for term in terms):
            return Term(balanced(syntax.form, [term.tree for term in terms], TRUE), "truth")
        tree = terms[-1].tree
        for one in (term.tree for term in reversed(terms[:-1])):
            tree = apply("where", one, tree, ZERO) if syntax.form == "and" else apply("where", one, one, tree)
        return Term(tree, _unit(terms), max(term.size for term in terms))

    _of_or = _of_and

    def _of_if(self, syntax: Syntax, context: Context) -> Term:
        condition = self._truth(syntax.parts[0], context)
        terms = [self._value(part, context) for part in syntax.parts[1:]]
        if _clash(*terms):
            raise _mistake("one branch is a text and the other a number", syntax, context)
        sorts = {term.sort for term in terms}
        sort = "text" if "text" in sorts else sorts.pop() if len(sorts) == 1 else _unit(terms)
        return Term(apply("where", condition, *(term.tree for term in terms)), sort, max(term.size for term in terms))

    def _of_arithmetic(self, syntax: Syntax, context: Context) -> Term:
        first, second = terms = [self._number(part, context) for part in syntax.parts]
        size = first.size * second.size if syntax.value == "*" else first.size + second.size
        if syntax.value == "/":
            if not second.tree.is_constant or not second.tree.value:
                raise _mistake("a divisor must be a constant, and not 0", syntax.parts[1], context)
            size = max(1, first.size) / abs(second.tree.value)
        return Term(apply(syntax.value, first.tree, second.tree), _unit(terms), size)

    def _of_comparison(self, syntax: Syntax, context: Context) -> Term:
        return Term(balanced("and", [test.tree for test in self._tests(syntax, context)], TRUE), "truth")

    def _tests(self, syntax: Syntax, context: Context) -> list[Test]:
        tests = []
        for sign, (left, right) in zip(syntax.value, pairwise(syntax.parts), strict=True):
            first, others = self._value(left, context), right.parts if right.form == "list" else [right]
            seconds = [self._value(other, context) for other in others]
            for other, second in zip(others, seconds, strict=True):
                if _clash(first, second):
                    number = other if first.sort == "text" else left
                    written = context.place.text[number.start : number.end]
                    advice = f"; write '{written}' in quotes" * (number.form == "number")
                    raise _mistake(f"this compares a text with a number{advice}", other, context)
            if right.form == "list":
                among = balanced("or", [apply("==", first.tree, second.tree) for second in seconds], FALSE)
                tests.append(Test(among if sign == "in" else apply("not", among)))
            else:
                tree, sides = apply(sign, first.tree, seconds[0].tree), (first, seconds[0])
                tests.append(
                    Test(tree) if {one.sort for one in sides} & {"text", "column"} else Test(tree, sign, sides)
                )
        return tests

    def _of_list(self, syntax: Syntax, context: Context) -> NoReturn:
        raise _mistake("a list cannot be compared; join the comparisons with and", syntax, context)

    def _of_for(self, syntax: Syntax, context: Context) -> NoReturn:
        raise _mistake("only sum, any and all go through a sequence", syntax, context)

    def _of_call(self, syntax: Syntax, context: Context) -> Term:
        name, parts = syntax.value, syntax.parts
        if name not in FUNCTIONS:
            called = syntax._replace(end=syntax.start + len(name))
            raise _mistake(f"there is no function {name}{suggestion(name, FUNCTIONS, cutoff=0.7)}", called, context)
        if name in ("sum", "any", "all"):
            if len(parts) != 1 or parts[0].form != "for":
                raise _mistake(f"write this like {FUNCTIONS[name]}", syntax, context)
            summed = self._loop(name, parts[0], context)
            if name == "sum":
                return summed
            return Term(apply(">=", summed.tree, ONE) if name == "any" else apply("<=", summed.tree, ZERO), "truth")
        terms = [self._number(part, context) for part in parts]
        if len(terms) != 1 if name == "abs" else len(terms) < 2:
            raise _mistake(f"{name} takes {'one value' if name == 'abs' else 'two values or more'}", syntax, context)
        trees = [term.tree for term in terms]
        tree = apply(name, *trees) if name == "abs" else balanced(name, trees, ZERO)
        return Term(tree, _unit(terms), max(term.size for term in terms))

    def _loop(self, function: str, syntax: Syntax, context: Context) -> Term:
        """A sum: for `any` of the things that pass, and for `all` of those that fail."""
        source, body, *conditions = syntax.parts
        sequence = self._any(source, context)
        if isinstance(sequence, Term) or sequence.sort not in SEQUENCES:
            raise _mistake("only legs, duties and rests can be gone through", source, context)
        self._loops += 1
        if self._loops > MOST_LOOPS:
            raise _mistake(f"sum, any and all nest {MOST_LOOPS} deep at most", syntax, context)

        def for_each(item: Thing, level: int) -> Term:
            inner = context._replace(variables={**context.variables, syntax.value: item}, level=level)
            if body.form == "for":
                term = self._loop(function, body, inner)
            elif function == "sum":
                term = self._number(body, inner)
            else:
                truth = self._truth(body, inner)
                term = Term(truth if function == "any" else apply("not", truth), "truth")
            counts = balanced("and", [self._truth(condition, inner) for condition in conditions], TRUE)
            return Term(apply("where", counts, term.tree, ZERO), _unit([term]), 10 * term.size)

        summed = _summed(sequence, context.level + 1, for_each)
        self._loops -= 1
        return summed


def _summed(sequence: Thing, level: int, for_each: Callable[[Thing, int], Term]) -> Term:
    kind = sequence.stand_in.kind
    item: Any = TracedThing(kind, {}, level=level)
    if kind == SEQUENCES[sequence.sort]:
        term = for_each(Thing(kind, item), level)
    else:
        term = _summed(Thing("legs", item.legs), level + 1, for_each)
    return term._replace(tree=total(sequence.stand_in.node, level, term.tree))


def _unit(terms: Sequence[Term]) -> str:
    """How a number that is made from these is shown."""
    return "minutes" if any(term.sort in ("minutes", "clock") for term in terms) else "number"


def _clash(first: Term, second: Term) -> bool:
    return "column" not in (first.sort, second.sort) and (first.sort == "text") != (second.sort == "text")


def _mistake(cause: str, syntax: Syntax, context: Context) -> ProfileError:
    return ProfileError(cause, context.place._replace(start=syntax.start, end=syntax.end))
