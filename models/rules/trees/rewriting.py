"""Trees made from other trees."""

from functools import cache

from models.rules.trees.nodes import LOOPS, TRUE, Node, apply, fact, level_of, loop_like, sequences_of


class _ReadsMoreError(Exception):
    pass


def about_item(body: Node, level: int, has_home: bool = True) -> Node | None:
    """A loop's body as a tree of its item alone, whose slot is used. None if it reads more than that and the base."""

    @cache
    def moved(node: Node, levels: tuple[int, ...]) -> Node:
        """`levels` has the old level of each new one. Of two that are equal, the inner hides the outer."""
        if node.operation == "fact":
            old, path = node.value
            if old not in levels and not (has_home and path[0] == "home"):
                raise _ReadsMoreError
            new = max((place for place, one in enumerate(levels) if one == old), default=0)
            return TRUE if (new, path) == (0, ("used",)) else fact(*path, level=new)
        if node.operation in LOOPS:
            sequences, inner = sequences_of(node), (*levels, level_of(node))
            bodies = [moved(one, inner) for one in node.inputs[len(sequences) :]]
            return loop_like(node, [*(moved(one, levels) for one in sequences), *bodies], len(levels))
        return apply(node.operation, *(moved(one, levels) for one in node.inputs)) if node.inputs else node

    try:
        return moved(body, (level,))
    except _ReadsMoreError:
        return None
