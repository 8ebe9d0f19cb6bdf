"""The plan's figures, and a plot of the solve's progress."""

from collections.abc import Sequence
from itertools import zip_longest
from time import monotonic

from rich.style import Style

from crewtui.text import gap_text, money
from crewtui.ui.draw.bill_lines import cost_lines, quota_lines
from crewtui.ui.draw.canvas import Canvas
from crewtui.ui.draw.lines import Line, bar, cell, fit, joined, length, span, spread
from crewtui.ui.draw.plot import plot
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import key_of
from crewtui.ui.state.session import Session
from crewtui.workspace.bill import Bill, is_surcharge
from crewtui.workspace.lineup import Totals

AMOUNTS_WIDTH, COUNTS_WIDTH = 23, 17  # at the least; they hold a large month, so that a solve does not shift them
SHORTEST_SHARE = 6  # as in "A 1%", with the spaces after it
GAP = 2  # between a label and its figure, at the least
NARROWEST_PLOT, NARROWEST_BILL = 20, 30
WORTH_A_PLOT = 1  # seconds from the first plan to the last


def _share_text(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def _column(rows: Sequence[tuple[str, str, Style]], least_width: int, styles: TextStyles) -> list[Line]:
    """Labels at the left and figures at the right. It widens, so that no figure is cut or touches its label."""
    width = max(least_width, *(len(label) + GAP + len(figure) for label, figure, _ in rows))
    return [[cell(label, width - len(figure), styles.muted), span(figure, style)] for label, figure, style in rows]


class Summary(Canvas, can_focus=True):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def totals(self) -> Totals:
        return self.session.totals or Totals(0, 0, 0, {}, Bill())

    def draw(self, styles: TextStyles, width: int) -> list[Line]:
        if self.session.state.previous is None:
            return [[], [span(" No plan yet.", styles.muted)]]
        figures, height = self._figures(styles), self.size.height
        if height >= 14:
            figures_and_shares = [*figures, *self._shares(styles, min(width, 76), 1 if height < 18 else 2)]
            room = height - len(figures_and_shares) - 1
            if bill := self._bill(styles, min(width, 76), room // 2 if self._plot(styles, width, 4) else room - 1):
                top = [*figures_and_shares, [], *bill, []]
                rest = self._plot(styles, width, min(14, height - len(top))) if height - len(top) > 3 else []
                return [*top, *rest]
            top = [*figures, [], *self._bases(styles, min(width, 60), 6), []]
            return [*top, *self._plot(styles, width, min(14, height - len(top)))]
        left_width = length(figures[0])
        room = width - left_width - 3
        chart = self._plot(styles, room, height) if room >= NARROWEST_PLOT else []
        if room >= NARROWEST_BILL and not (chart and self.session.run):
            chart = self._bill(styles, room, height) or chart
        if chart or room < NARROWEST_PLOT:
            left, right = [*figures, *self._shares(styles, min(width, left_width), height - len(figures))], chart
        else:
            left, right = figures, self._bases(styles, min(room, 48), height - 1)
        divider = span(" │ " if right else "", styles.faint)
        return [[*fit(a or [], left_width), divider, *(b or [])] for a, b in zip_longest(left, right)]

    def _figures(self, styles: TextStyles) -> list[Line]:
        lineup, plan, totals = self.session.lineup, self.session.state.current_plan, self.totals()
        credit = sum(totals.credit_by_base.values())
        is_known = self.session.totals is not None
        over = f"{credit / totals.flying - 1:+.1%}" if totals.flying else "–"
        bound = plan.lower_bound if plan else None
        gap = "–" if plan is None else "optimal" if plan.status == "optimal" else gap_text(plan.gap)
        amounts = {
            "Cost": money(lineup.cost),
            "Objective": money(lineup.objective),
            "Bound": "–" if bound is None else money(bound),
            "Gap": gap,
            "Credit/flying": over,
        }
        counts = {
            "Pairings": f"{len(lineup.pairings):,}",
            "Crew days": f"{lineup.crew_days:,}",
            "Deadheads": f"{totals.deadheads:,}" if is_known else "…",
            "Layovers": f"{totals.layovers:,}" if is_known else "…",
        }
        style = styles.muted if self.session.state.stale else styles.strong
        uncovered = "Uncovered", f"{len(lineup.uncovered):,}", styles.bad if lineup.uncovered else style
        left = _column([(*row, style) for row in amounts.items()], AMOUNTS_WIDTH, styles)
        right = _column([*((*row, style) for row in counts.items()), uncovered], COUNTS_WIDTH, styles)
        return [[*amount, span("   ", style), *count] for amount, count in zip(left, right, strict=True)]

    def _bill(self, styles: TextStyles, width: int, height: int) -> list[Line]:
        """Fares, penalties and quotas, if there are any. The two lists share the height."""
        if (bill := self.totals().bill).is_plain:
            return []
        paid = [(item.label, item.cost) for item in bill.items if is_surcharge(item.key)]
        room = height - bool(paid) - bool(bill.quotas)
        most = min(len(paid), max(room // 2, room - len(bill.quotas)))
        whole = [span(f"{key_of('bill')} ", styles.key), span("shows all", styles.muted)]
        lines = []
        if paid:
            lines += [[span("Penalties and fares", styles.muted)], *cost_lines(paid, styles, min(width, 48), most)]
        if bill.quotas:
            lines += [[span("Quotas", styles.muted)], *quota_lines(bill, styles, width, room - most)]
        return [spread(lines[0], whole, min(width, 48)), *lines[1:]]

    def _by_base(self) -> list[tuple[str, float]]:
        credit = self.totals().credit_by_base
        return sorted(
            ((base, part / (sum(credit.values()) or 1)) for base, part in credit.items()), key=lambda b: -b[1]
        )

    def _shares(self, styles: TextStyles, width: int, height: int) -> list[Line]:
        """Each base's share of the credit. Those for which there is no room are counted."""
        parts = [[span(f"{x} ", styles.muted), span(_share_text(share), styles.strong)] for x, share in self._by_base()]
        lines: list[Line] = []
        while parts and len(lines) < height:
            for count in range(min(len(parts), width // SHORTEST_SHARE + 1), 0, -1):
                left_out = len(parts) - count if len(lines) == height - 1 else 0
                more = [[span(f"and {left_out} more", styles.muted)]] * bool(left_out)
                if length(line := joined([*parts[:count], *more], span("  "))) <= width:
                    break
            lines.append(line)
            del parts[:count]
        return lines

    def _bases(self, styles: TextStyles, width: int, most: int) -> list[Line]:
        shares = self._by_base()
        if len(shares) > most > 0:
            shares[most - 1 :] = [(f"{len(shares) - most + 1} more", sum(share for _, share in shares[most - 1 :]))]
        name = min(8, max((len(base) for base, _ in shares), default=0))
        rows = [
            [
                cell(base, name),
                span(" "),
                *bar(share, width - name - 6, styles.leg, styles.faint),
                cell(_share_text(share), 5, styles.strong, right=True),
            ]
            for base, share in shares
        ]
        return [[span("Credit by base", styles.muted)], *rows] if rows else []

    def _plot(self, styles: TextStyles, width: int, height: int) -> list[Line]:
        trace, run = self.session.trace, self.session.run
        if not trace or (trace[-1].seconds - trace[0].seconds < WORTH_A_PLOT and not (run and run.mode != "repair")):
            return []
        end = monotonic() - run.started if run else trace[-1].seconds
        points = [*trace, trace[-1]._replace(seconds=end)]
        objectives = [(point.seconds - trace[0].seconds, point.objective) for point in points]
        bounds = [(point.seconds - trace[0].seconds, point.bound) for point in points if point.bound is not None]
        # An early plan with legs uncovered would flatten all that follows.
        ceiling = 1.25 * trace[-1].objective
        keys = [
            [span("━ ", styles.accent), span("objective" if self.session.lineup.uncovered else "cost", styles.muted)],
            [span("━ ", styles.good), span("bound", styles.muted)],
            [span(f"over {end:.0f} s", styles.muted)],
        ]
        key = joined(keys, span("  "), width)
        return [key, *plot([(bounds, styles.good), (objectives, styles.accent)], width, height - 1, styles, ceiling)]
