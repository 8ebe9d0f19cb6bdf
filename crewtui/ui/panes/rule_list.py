"""The rule editor's list. Its rows are whatever `models.rules.settings` holds."""

from itertools import groupby
from typing import ClassVar

from textual.binding import BindingType

from crewtui.ui.actions import bindings
from crewtui.ui.draw.canvas import Drawing, Rows
from crewtui.ui.draw.lines import Line, cell, fit, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.session import Session
from crewtui.ui.state.wording import CHANGED
from models.rules import Profile, Rule, Setting, settings

HEADINGS = {
    "": "Crew",
    "duty": "Duties · stage 1",
    "pairing": "Pairings · stage 2",
    "plan": "Plan · stage 3",
    "cost": "Cost",
}


def value_text(entry: Setting, profile: Profile) -> str:
    return profile.text(entry.key) or ("no limit" if isinstance(entry, Rule) else "not set")


class RuleList(Rows):
    BINDINGS: ClassVar[list[BindingType]] = bindings("rules")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.help = Drawing(self._help, id="rule-help")
        self.rows: list[str | Setting] = []
        self._shown: object = None

    @property
    def setting(self) -> Setting:
        entry = self.rows[self.cursor]
        assert isinstance(entry, Setting)
        return entry

    @property
    def caption(self) -> str:
        edited = sum(self.edited(entry) for entry in self.rows if isinstance(entry, Setting))
        return self.session.state.saved_rules.name + (f" · {edited} changed" if edited else "")

    def edited(self, entry: Setting) -> bool:
        state = self.session.state
        return bool(state.profile[entry.key] != state.saved_rules.profile[entry.key])

    def redraw(self) -> None:
        sections = groupby(settings(), key=lambda entry: entry.section)
        rows = [row for section, entries in sections for row in (HEADINGS.get(section, section), *entries)]
        if rows != self.rows:
            self.rows = rows
            self.set_count(len(rows))
            self.place_cursor(self.cursor)
        state = self.session.state
        if (shown := (rows, state.profile, state.saved_rules, state.plan and state.plan.bases)) != self._shown:
            self._shown = shown
            self.refresh()
            self.help.redraw()

    def selectable(self, row: int) -> bool:
        return isinstance(self.rows[row], Setting)

    def cursor_moved(self) -> None:
        self.help.redraw()

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        entry, state = self.rows[row], self.session.state
        if isinstance(entry, str):
            return [span(f"{entry} ", styles.title), span("─" * (width - len(entry) - 2), styles.faint)]
        text, unset = value_text(entry, state.profile), state.profile[entry.key] is None
        if entry.key == "bases" and unset:
            text = f"busiest: {', '.join(state.plan.bases)}" if state.plan else "the busiest"
        edited = self.edited(entry)
        label_width = min(32, max(20, width - 22))
        line = [
            cell(CHANGED if edited else "", 2, styles.accent),
            cell(entry.label, label_width, styles.accent if edited else styles.text),
        ]
        line += [span(" "), span(text.ljust(9), styles.key if edited else styles.muted if unset else styles.strong)]
        if len(text) <= 9 and width - label_width - 13 >= len(entry.kind.unit):
            line.append(span(f" {entry.kind.unit}", styles.muted))
        return line

    def _help(self, styles: TextStyles, width: int) -> list[Line]:
        if not self.rows:
            return []
        entry = self.setting
        was = f" saved: {value_text(entry, self.session.state.saved_rules.profile)}" if self.edited(entry) else ""
        rule = "─" * max(0, width - len(entry.key) - len(was) - 1)
        lines, room = wrapped(entry.help, width), self.help.size.height - 1
        if len(lines) > room > 0:
            lines[room - 1] = fit([*lines[room - 1], span(" "), *lines[room]], width)
        return [[span(entry.key, styles.muted), span(was, styles.accent), span(f" {rule}", styles.faint)], *lines]
