"""Phrases that more than one pane or dialog uses."""

from math import ceil

from crewtui.text import counted, gap_text, money
from crewtui.workspace.lineup import Changes
from models.domain.plan import Plan

CHANGED, LOCKED, FAULTY, SELECTED = "●", "■", "!", "✓"
INHERITED = "↓"


def pairing_text(plan: Plan, place: int) -> str:
    """A pairing in one line, with its deadheads in brackets."""
    pairing = plan.pairings[place]
    duties = (" ".join(f"({s.leg.id})" if s.deadhead else s.leg.id for s in duty) for duty in pairing.duties)
    return f"{plan.names[place]} {pairing.base} {money(plan.costs[place])}: {' · '.join(duties)}"


def proof_text(plan: Plan) -> str:
    if plan.stranded:
        return f"{counted(len(plan.stranded), 'crew')} stranded"
    if plan.status == "optimal":
        return "optimal"
    return "no bound" if plan.gap is None else f"gap {gap_text(plan.gap)}"


def drift_text(plan: Plan) -> str:
    """Empty unless a bound leaves room for a cheaper plan."""
    if plan.lower_bound is None or plan.status == "optimal":
        return ""
    return f"Improve could win at most {money(max(1, ceil(plan.objective - plan.lower_bound)))}"


def standing_text(plan: Plan) -> str:
    uncovered = f", {counted(len(plan.uncovered), 'leg')} uncovered" if plan.uncovered else ""
    return f"cost {money(plan.cost)}, {proof_text(plan)}{uncovered}"


def result_text(plan: Plan) -> str:
    ending = f" ({plan.ending})" if plan.ending and plan.status != "optimal" else ""
    return f"{standing_text(plan).capitalize()}, in {plan.seconds:.1f}\N{NO-BREAK SPACE}s{ending}"


def changes_text(changes: Changes) -> str:
    if not changes.pairings and not changes.cost and not changes.newly_uncovered:
        return "no pairing changed"
    lost = f", {counted(len(changes.newly_uncovered), 'leg')} newly uncovered" if changes.newly_uncovered else ""
    won = f", {counted(changes.newly_covered, 'leg')} newly covered" if changes.newly_covered else ""
    cost = f"cost {money(changes.cost, signed=True)}" if changes.cost else "same cost"
    return f"{counted(changes.pairings, 'pairing')} changed, {cost}{lost}{won}"
