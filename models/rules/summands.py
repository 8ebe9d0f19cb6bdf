"""A tree of a pairing as a sum of what each duty and each rest adds."""

from collections.abc import Iterator
from typing import NamedTuple

from models.rules.trees.nodes import ONE, ZERO, Node, apply, constant, fact, facts_in
from models.rules.trees.ranges import never_negative
from models.rules.trees.rewriting import about_item

Terms = dict[Node, float]  # the factor of each term; `ONE` has the constant part
AWAY, DUTY_COUNT, LENGTH = fact("away"), fact("duty_count"), fact("length")


class Summands(NamedTuple):
    """Trees of a duty and of a rest."""

    duty: Node = ZERO
    rest: Node = ZERO


_OF_FACTS = {fact(name): Summands(fact(name)) for name in ("flying", "leg_count", "deadhead_count")}
_OF_FACTS |= {DUTY_COUNT: Summands(ONE), AWAY: Summands(LENGTH, LENGTH)}


def terms_of(tree: Node) -> Terms:
    """The tree as a linear form of the subtrees that are no linear forms themselves."""
    terms: Terms = {}
    for term, factor in _terms(tree, 1):
        terms[term] = terms.get(term, 0) + factor
    return {term: factor for term, factor in terms.items() if factor}


def _terms(node: Node, factor: float) -> Iterator[tuple[Node, float]]:
    operation, inputs = node.operation, node.inputs
    if node.is_constant:
        yield ONE, factor * node.value
    elif operation in ("+", "-"):
        yield from _terms(inputs[0], factor)
        yield from _terms(inputs[1], factor if operation == "+" else -factor)
    elif operation in ("*", "/") and inputs[1].is_constant:
        yield from _terms(inputs[0], factor * inputs[1].value if operation == "*" else factor / inputs[1].value)
    elif operation == "*" and inputs[0].is_constant:
        yield from _terms(inputs[1], factor * inputs[0].value)
    elif operation == "max" and inputs[0] is ZERO and never_negative(inputs[1]):
        yield from _terms(inputs[1], factor)
    else:
        yield node, factor


def tree_of_terms(terms: Terms) -> Node:
    tree = ZERO
    for term, factor in terms.items():
        tree = apply("+", tree, apply("*", constant(factor), term))
    return tree


def summands_of(terms: Terms) -> Summands | None:
    """None unless each term is a sum over the duties or the rests of what these settle alone."""
    duty: Terms = {}
    rest: Terms = {}
    for term, factor in terms.items():
        if (found := _OF_FACTS.get(term) or _of_sum(term)) is None:
            return None
        for gathered, summand in zip((duty, rest), found, strict=True):
            gathered[summand] = gathered.get(summand, 0) + factor
    return Summands(tree_of_terms(duty), tree_of_terms(rest))


def _of_sum(term: Node) -> Summands | None:
    if term.operation != "sum" or (body := about_item(term.inputs[1], term.value)) is None:
        return None
    return {fact("duties"): Summands(duty=body), fact("rests"): Summands(rest=body)}.get(term.inputs[0])


def of_each_leg(term: Node) -> Node | None:
    """For a duty's sum over its legs of what each settles alone, that as a tree of a leg."""
    if term.operation != "sum" or term.inputs[0] is not fact("legs"):
        return None
    return about_item(term.inputs[1], term.value, has_home=False)


def by_length_and_layover(added: Node) -> tuple[Node, Node] | None:
    """A rest's tree as a part that reads only its length, plus one that the duty before it settles."""
    terms = terms_of(added)
    by_length = {term: factor for term, factor in terms.items() if facts_in(term) <= {("length",)}}
    others = {term: factor for term, factor in terms.items() if term not in by_length}
    if any(path[0] in ("length", "after") for term in others for path in facts_in(term)):
        return None
    if not by_length or not others:
        return (ZERO, added) if others else (added, ZERO)
    return tree_of_terms(by_length), tree_of_terms(others)
