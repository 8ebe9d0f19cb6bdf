"""A rule with its value, as trees: the limits that it sets, and the tests that say whether they are kept."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, cast

from models.domain.errors import InputError
from models.rules.limits import Limit, Value
from models.rules.registry import Rule, Scope
from models.rules.trees.evaluation import NUMBERS, Algebra, Candidates, Program, reader
from models.rules.trees.nodes import TRUE, Node, Path, apply, as_number, as_truth, below, facts_in, joined
from models.rules.trees.tracing import LengthNeededError, TracedThing, tree_of

PEAKS = ("peak", "run")
Lengths = tuple[tuple[Path, int], ...]


def kept_where(limit: Limit) -> Node:
    """The tree that is true where a limit of trees is kept."""
    return apply("or", _within(limit), apply("not", limit.when))


def _within(limit: Limit) -> Node:
    if limit.unit == "truth":
        return cast(Node, limit.actual)
    return apply("<=" if limit.sense == "most" else ">=", limit.actual, limit.bound)


class Trace:
    """What a rule yielded, as limits of trees. If it stopped at a loop, `needs` names the sequence."""

    def __init__(self, limits: Iterable[Limit], needs: Path | None = None) -> None:
        self.limits, self.needs = tuple(limits), needs

    @cached_property
    def parts(self) -> Program:
        return Program([part for limit in self.limits for part in (limit.actual, limit.bound, limit.when)])

    @cached_property
    def candidates(self) -> list[Candidates | None]:
        """For each ceiling on a peak, what that is the highest of."""
        return [
            Candidates(limit.actual, NUMBERS) if limit.sense == "most" and limit.actual.operation in PEAKS else None
            for limit in self.limits
        ]

    @cached_property
    def tests(self) -> Program:
        return Program([kept_where(limit) for limit in self.limits])


class Constraint:
    """A Python rule that loops over legs or duties has a trace for each number of them, made when first needed."""

    def __init__(self, key: str, scope: Scope, limits: Callable[[TracedThing], Iterable[Limit]]) -> None:
        self.key, self.scope, self._limits = key, scope, limits
        self._traces: dict[Lengths, Trace] = {}

    @property
    def common(self) -> Trace:
        """The limits that are the same for any number of legs and duties: all, unless the rule loops."""
        return self._trace(())

    def trace_for(self, facts: object) -> Trace:
        lengths: Lengths = ()
        while (trace := self._trace(lengths)).needs is not None:
            lengths += ((trace.needs, len(reader(trace.needs)(facts))),)
        return trace

    def sampled(self, length: int = 3) -> tuple[Limit, ...]:
        """The limits for a thing of some size, which show what a rule that loops reads."""
        lengths: Lengths = ()
        while (trace := self._trace(lengths)).needs is not None:
            lengths += ((trace.needs, length - (trace.needs[-1] == "rests")),)
        return trace.limits

    def limits(self, facts: object, algebra: Algebra = NUMBERS) -> list[Limit]:
        """The limits as these facts meet them."""
        trace = self.trace_for(facts)
        parts = iter(trace.parts.run(algebra, facts))
        return [limit._replace(actual=next(parts), bound=next(parts), when=next(parts)) for limit in trace.limits]

    def readings(self, facts: object) -> Iterator[Limit]:
        """The limits that apply to plain numbers. A ceiling on a peak is read at each leg or duty."""
        for limit, candidates in zip(self.limits(facts), self.trace_for(facts).candidates, strict=True):
            if limit.when:
                values = list(candidates.each((facts,))) if candidates else []
                yield from [limit._replace(actual=max(0, value)) for value in values] or [limit]

    def _trace(self, lengths: Lengths) -> Trace:
        if lengths not in self._traces:
            found, needs = [], None
            try:
                for limit in self._limits(TracedThing(self.scope.value, dict(lengths))):
                    actual, bound, when = map(tree_of, (limit.actual, limit.bound, limit.when))
                    actual = as_truth(actual) if limit.unit == "truth" else as_number(actual)
                    found.append(limit._replace(actual=actual, bound=bound, when=as_truth(when)))
            except LengthNeededError as loop:
                needs = loop.path
            except (TypeError, AttributeError) as error:
                raise InputError(f"{self.key}: {error}") from error
            self._traces[lengths] = Trace(found, needs)
        return self._traces[lengths]


@lru_cache(maxsize=1024)  # an edited profile shares nearly all its rules with the one before
def constraint_for(rule: Rule, value: Any) -> Constraint:
    return Constraint(rule.key, rule.scope, lambda facts: rule.limits(facts, value))


def reads(trees: Iterable[Node], names: Collection[str]) -> bool:
    """Whether the trees read a fact of one of these names, of any thing."""
    return any(name in node.value[1] for node in below(trees) if node.operation == "fact" for name in names)


class Clause(NamedTuple):
    """One of the tests that a rule comes apart into. All of them must pass."""

    key: str
    test: Node


def conjuncts(test: Node) -> Iterator[Node]:
    operation, inputs = test.operation, test.inputs
    if operation == "and":
        for one in inputs:
            yield from conjuncts(one)
    elif operation == "not" and inputs[0].operation == "or":
        for one in inputs[0].inputs:
            yield from conjuncts(apply("not", one))
    elif operation == "==" and any(one.is_constant for one in inputs):
        yield from (apply("<=", *inputs), apply(">=", *inputs))
    else:
        yield test


@dataclass(frozen=True)
class Conditions:
    """Clauses, which can be analysed, and rules that loop, which can only be run."""

    clauses: tuple[Clause, ...] = ()
    looping: tuple[Constraint, ...] = ()

    @classmethod
    def of(cls, constraints: Sequence[Constraint]) -> "Conditions":
        clauses = (
            Clause(constraint.key, apply("or", part, apply("not", limit.when)))
            for constraint in constraints
            for limit in constraint.common.limits
            for part in conjuncts(_within(limit))
        )
        looping = tuple(constraint for constraint in constraints if constraint.common.needs is not None)
        return cls(tuple(clause for clause in clauses if clause.test is not TRUE), looping)

    def __bool__(self) -> bool:
        return bool(self.clauses or self.looping)

    def __add__(self, other: "Conditions") -> "Conditions":
        return Conditions(self.clauses + other.clauses, self.looping + other.looping)

    def split(self, known: Callable[[Path], bool]) -> tuple["Conditions", "Conditions"]:
        """The conditions that read only known facts, and the others."""
        settled = tuple(clause for clause in self.clauses if all(map(known, facts_in(clause.test))))
        return Conditions(settled), Conditions(tuple(c for c in self.clauses if c not in settled), self.looping)

    def without(self, names: Collection[str]) -> "Conditions":
        """The clauses that read no fact of these names. Rules that loop might, so they go too."""
        return Conditions(tuple(clause for clause in self.clauses if not reads([clause.test], names)))

    @cached_property
    def singly(self) -> list["Conditions"]:
        return [*(Conditions((clause,)) for clause in self.clauses), *(Conditions((), (one,)) for one in self.looping)]

    def verdicts(self, facts: object, algebra: Algebra) -> list[Value]:
        """The result of each test."""
        return [*self._each.run(algebra, facts), *self._looping_verdicts(facts, algebra)]

    def hold(self, facts: object, algebra: Algebra = NUMBERS) -> Value:
        (result,) = self._all.run(algebra, facts)
        for verdict in self._looping_verdicts(facts, algebra) if self.looping else ():
            result = result & verdict
        return result

    def _looping_verdicts(self, facts: object, algebra: Algebra) -> list[Value]:
        return [verdict for one in self.looping for verdict in one.trace_for(facts).tests.run(algebra, facts)]

    @cached_property
    def _each(self) -> Program:
        return Program([clause.test for clause in self.clauses])

    @cached_property
    def _all(self) -> Program:
        return Program([joined("and", (clause.test for clause in self.clauses), TRUE)])
