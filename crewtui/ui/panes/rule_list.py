"""The rule editor's list: the profile's keys, and its own rules, penalties, quotas, definitions and airports."""

from collections.abc import Callable
from typing import Any, ClassVar

from textual.binding import BindingType

from crewtui.text import money
from crewtui.ui.draw.bill_lines import use_style, use_text
from crewtui.ui.draw.canvas import Drawing, Rows
from crewtui.ui.draw.lines import Line, cell, fit, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import bindings
from crewtui.ui.state.rule_rows import group_of, is_overridden, name_beneath, origin, rule_rows
from crewtui.ui.state.session import Session
from crewtui.ui.state.wording import CHANGED, INHERITED
from crewtui.workspace.bill import Bill, share_used
from models.rules import Entry, Profile, Rule, Setting

SHORT_VALUE = 9  # letters; a longer value leaves no room for its unit


def value_of(key: str, profile: Profile) -> Any:
    """None also for an entry that the profile lacks."""
    return dict(profile.values).get(key) if group_of(key) else profile[key]


def value_text(setting: Setting, profile: Profile) -> str:
    if (value := value_of(setting.key, profile)) is None:
        return "no limit" if isinstance(setting, Rule) else "not set"
    is_off = isinstance(value, Entry) and not value.enabled
    return "off" if is_off else " ".join(profile.text(setting.key).split())


class RuleList(Rows):
    BINDINGS: ClassVar[list[BindingType]] = bindings("rules")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.moved: Callable[[], None] = lambda: None
        self.help = Drawing(self._help, id="rule-help")
        self.rows: list[str | Setting] = []
        self._bill = Bill()
        self._edited: set[str] = set()
        self._listed_for: object = None
        self._shown: object = None

    @property
    def setting(self) -> Setting:
        entry = self.rows[self.cursor]
        assert isinstance(entry, Setting)
        return entry

    @property
    def key(self) -> str:
        return self.setting.key if self.rows else ""

    @property
    def caption(self) -> str:
        state = self.session.state
        beneath = f" on {name_beneath(state.profile)}" if state.profile.beneath else ""
        return state.saved_rules.name + beneath + (f" · {len(self._edited)} changed" if self._edited else "")

    def redraw(self) -> None:
        state, totals = self.session.state, self.session.totals
        profile, saved = state.profile, state.saved_rules.profile
        if (profile, saved) != self._listed_for:
            key, self._listed_for, self.rows = self.key, (profile, saved), rule_rows(profile, saved)
            keys = (row.key for row in self.rows if isinstance(row, Setting))
            self._edited = {key for key in keys if value_of(key, profile) != value_of(key, saved)}
            self.set_count(len(self.rows))
            self.go_to(key)
        self._bill = totals.bill if totals else Bill()
        shown = (profile, state.saved_rules, state.plan and state.plan.bases, self._bill, state.stale)
        if shown != self._shown:
            self._shown = shown
            self.refresh()
            self.help.redraw()

    def go_to(self, key: str) -> None:
        """The cursor keeps its row if the key is not listed."""
        rows = (number for number, row in enumerate(self.rows) if isinstance(row, Setting) and row.key == key)
        self.place_cursor(next(rows, self.cursor))
        self.help.redraw()

    def selectable(self, row: int) -> bool:
        return isinstance(self.rows[row], Setting)

    def cursor_moved(self) -> None:
        self.help.redraw()
        self.moved()

    def _jump(self, step: int) -> None:
        starts = [number + 1 for number, row in enumerate(self.rows) if isinstance(row, str)]
        ahead = [start for start in starts[::step] if (start - self.cursor) * step > 0]
        self.place_cursor((ahead or starts[::step])[0])
        self.scroll_to(y=self.cursor - 1, animate=False, immediate=True)
        self.cursor_moved()

    def action_next_section(self) -> None:
        self._jump(1)

    def action_previous_section(self) -> None:
        self._jump(-1)

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        setting, profile = self.rows[row], self.session.state.profile
        if isinstance(setting, str):
            return [span(f"{setting} ", styles.title), span("─" * (width - len(setting) - 2), styles.faint)]
        value, edited = value_of(setting.key, profile), setting.key in self._edited
        is_gone = value is None and bool(group_of(setting.key))
        is_off = isinstance(value, Entry) and not value.enabled
        style = styles.struck if is_gone else styles.accent if edited else styles.muted if is_off else styles.text
        label_width = min(32, max(20, width - 24))
        line = [cell(CHANGED if edited else "", 2, styles.accent), cell(setting.label, label_width, style)]
        line.append(cell(f" {INHERITED}" if profile.is_inherited(setting.key) else "", 3, styles.muted))
        if is_gone or is_off:
            return [*line, span("removed" if is_gone else "off", styles.muted)]
        if isinstance(value, Entry):
            return [*line, *(self._effect(setting.key, styles) or [span(value.summary, styles.muted)])]
        return [*line, *self._value(setting, styles, width - label_width - 5)]

    def _value(self, setting: Setting, styles: TextStyles, width: int) -> Line:
        state = self.session.state
        text, unset = value_text(setting, state.profile), state.profile[setting.key] is None
        if setting.key == "bases" and unset:
            text = f"busiest: {', '.join(state.plan.bases)}" if state.plan else "the busiest"
        elif setting.key == "crewed" and unset:
            return [span("every leg", styles.muted)]
        style = styles.key if setting.key in self._edited else styles.muted if unset else styles.strong
        line = [span(text.ljust(SHORT_VALUE), style)]
        if effect := self._effect(setting.key, styles):
            return [*line, span(" "), *effect]
        if len(text) <= SHORT_VALUE and width - SHORT_VALUE - 1 >= len(setting.kind.unit):
            line.append(span(f" {setting.kind.unit}", styles.muted))
        return line

    def _effect(self, key: str, styles: TextStyles) -> Line:
        """A quota's use or a penalty's sum, in the plan on show."""
        stale = self.session.state.stale
        if uses := [use for _, use in self._bill.quotas if use.key == key]:
            use = max(uses, key=share_used)
            text = f"{use.quota.base} {use_text(use)}" if use.quota.base else use_text(use)
            return [span(text, styles.muted if stale else use_style(use, styles))]
        if (paid := self._bill.surcharges.get(key)) is not None:
            return [span(f"pays {money(paid)}", styles.muted if stale or not paid else styles.strong)]
        return []

    def _source(self, setting: Setting, styles: TextStyles) -> Line:
        """What the value is elsewhere: in the saved profile, or in the one beneath."""
        state, key = self.session.state, setting.key
        if key in self._edited and group_of(key) and value_of(key, state.saved_rules.profile) is None:
            return [span(" new", styles.accent)]
        if key in self._edited:
            return [span(f" saved: {value_text(setting, state.saved_rules.profile)}", styles.accent)]
        if state.profile.beneath and is_overridden(state.profile, key):
            return [
                span(f" in {name_beneath(state.profile)}: {value_text(setting, state.profile.beneath)}", styles.leg)
            ]
        return [span(f" {INHERITED} from {name}", styles.leg)] if (name := origin(state.profile, key)) else []

    def _help(self, styles: TextStyles, width: int) -> list[Line]:
        if not self.rows:
            return []
        setting = self.setting
        value, group = value_of(setting.key, self.session.state.profile), group_of(setting.key)
        about = value.summary if isinstance(value, Entry) else value if group == "define" and value else setting.help
        lines, room = wrapped(" ".join(about.split()), width), self.help.size.height - 1
        if len(lines) > room > 0:
            lines[room - 1] = fit([*lines[room - 1], span(" "), *lines[room]], width)
        source = self._source(setting, styles)
        spare = width - sum(part.cell_length for part in source)
        name = span(setting.key, styles.muted)
        name = (
            name
            if name.cell_length <= max(spare, width // 3)
            else cell(setting.key, max(spare, width // 3), styles.muted)
        )
        rule = "─" * (spare - name.cell_length - 1)
        return [[name, *source, *[span(f" {rule}", styles.faint)] * bool(rule)], *lines]
