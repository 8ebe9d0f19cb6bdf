"""A quick reason for each uncovered leg."""

from collections.abc import Sequence

from models.problem import Answer, Problem


def reasons(problem: Problem, answer: Answer, uncovered: Sequence[str]) -> dict[str, str]:
    unknown = "no legal pairing operates it" if answer.exhaustive else "no pairing was found for it"
    return {leg: "crowded out" if leg in answer.coverable else unknown for leg in uncovered}
