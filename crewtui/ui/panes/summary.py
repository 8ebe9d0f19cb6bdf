"""The plan's figures, and a plot of the solve's progress."""

from itertools import zip_longest
from time import monotonic

from crewtui.text import gap_text, money
from crewtui.ui.draw.bill_lines import cost_lines, quota_lines
from crewtui.ui.draw.canvas import Canvas
from crewtui.ui.draw.lines import Line, bar, cell, fit, span, spread
from crewtui.ui.draw.plot import plot
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import key_of
from crewtui.ui.state.session import Session
from crewtui.workspace.bill import Bill, is_surcharge
from crewtui.workspace.lineup import Totals

FIGURES_WIDTH = 42
NARROWEST_PLOT, NARROWEST_BILL = 20, 30
WORTH_A_PLOT = 1  # seconds from the first plan to the last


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
            room = height - len(figures) - 2
            if bill := self._bill(styles, min(width, 76), room // 2 if self._plot(styles, width, 4) else room - 1):
                top = [*figures, *self._shares(styles, 1), [], *bill, []]
                rest = self._plot(styles, width, min(14, height - len(top))) if height - len(top) > 3 else []
                return [*top, *rest]
            top = [*figures, [], *self._bases(styles, min(width, 60), 6), []]
            return [*top, *self._plot(styles, width, min(14, height - len(top)))]
        room = width - FIGURES_WIDTH - 3
        chart = self._plot(styles, room, height) if room >= NARROWEST_PLOT else []
        if room >= NARROWEST_BILL and not (chart and self.session.run):
            chart = self._bill(styles, room, height) or chart
        if chart or room < NARROWEST_PLOT:
            left, right = [*figures, *self._shares(styles, height - len(figures))], chart
        else:
            left, right = figures, self._bases(styles, min(room, 48), height - 1)
        return [[*fit(a or [], FIGURES_WIDTH), span("   "), *(b or [])] for a, b in zip_longest(left, right)]

    def _figures(self, styles: TextStyles) -> list[Line]:
        lineup, plan, totals = self.session.lineup, self.session.state.current_plan, self.totals()
        credit = sum(totals.credit_by_base.values())
        is_known = self.session.totals is not None
        over = f"{credit / totals.flying - 1:+.1%}" if totals.flying else "–"
        bound = plan.lower_bound if plan else None
        gap = "–" if plan is None else "optimal" if plan.status == "optimal" else gap_text(plan.gap)
        rows = [
            ("Cost", money(lineup.cost), "Pairings", len(lineup.pairings)),
            ("Objective", money(lineup.objective), "Crew days", lineup.crew_days),
            ("Bound", "–" if bound is None else money(bound), "Deadheads", totals.deadheads if is_known else None),
            ("Gap", gap, "Layovers", totals.layovers if is_known else None),
            ("Credit/flying", over, "Uncovered", len(lineup.uncovered)),
        ]
        style = styles.muted if self.session.state.stale else styles.strong
        return [
            [
                *(
                    span(name, styles.muted),
                    cell(value, 24 - len(name), style, right=True),
                    cell(f"  {other}", 11, styles.muted),
                ),
                cell(
                    "…" if count is None else f"{count:,}",
                    7,
                    styles.bad if other == "Uncovered" and count else style,
                    right=True,
                ),
            ]
            for name, value, other, count in rows
        ]

    def _bill(self, styles: TextStyles, width: int, height: int) -> list[Line]:
        """Fares, penalties and quotas, if there are any. The two lists share the height."""
        if (bill := self.totals().bill).is_plain:
            return []
        paid = [(item.label, item.cost) for item in bill.items if is_surcharge(item.key)]
        room = height - bool(paid) - bool(bill.quotas)
        most = min(len(paid), max(room // 2, room - len(bill.quotas)))
        whole = [span(key_of("bill"), styles.key), span(" shows all", styles.muted)]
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

    def _shares(self, styles: TextStyles, height: int) -> list[Line]:
        line = [
            s
            for base, share in self._by_base()
            for s in (span(f"{base} ", styles.muted), span(f"{share:.0%}  ", styles.strong))
        ]
        return [line] if height > 0 else []

    def _bases(self, styles: TextStyles, width: int, most: int) -> list[Line]:
        shares = self._by_base()
        if len(shares) > most > 0:
            shares[most - 1 :] = [(f"{len(shares) - most + 1} more", sum(share for _, share in shares[most - 1 :]))]
        name = min(8, max((len(base) for base, _ in shares), default=0)) + 1
        rows = [
            [
                cell(base, name),
                *bar(share, width - name - 5, styles.leg, styles.faint),
                span(f"{share:5.0%}", styles.strong),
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
        key = [
            span("━ ", styles.accent),
            span("objective " if self.session.lineup.uncovered else "cost ", styles.muted),
            span("━ ", styles.good),
            span(f"bound  {end:.0f} s", styles.muted),
        ]
        return [key, *plot([(bounds, styles.good), (objectives, styles.accent)], width, height - 1, styles, ceiling)]
