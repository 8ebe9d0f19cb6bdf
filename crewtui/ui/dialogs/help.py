"""The help and the command palette, both made from the list of actions."""

from collections.abc import Sequence

from crewtui.files.own_keys import own_keys_path
from crewtui.ui.actions import GROUPS
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.file_picker import short_path
from crewtui.ui.draw.gantt import LEGEND
from crewtui.ui.keys import keys_of
from crewtui.ui.state.wording import CHANGED, FAULTY, INHERITED, LOCKED

MARKS = (
    (CHANGED, "a changed pairing or rule"),
    (LOCKED, "a locked pairing"),
    (FAULTY, "a pairing with a fault"),
    (INHERITED, "a value from the profile that this one is based on"),
)
FILTER_WORDS = (
    ("ATH", "legs from or to the airport; also from:ATH and to:ATH"),
    ("3 jan", "legs of a date; also 2026-01-03 and mon"),
    ("P12", "the legs of a pairing"),
    ("uncovered", "also retracted, changed, locked and selected"),
    ("ride-only", "legs that need no crew, even while they are hidden"),
    ("optional", "legs outside plan.dates"),
)


def help_dialog(places: Sequence[str]) -> Chooser[str]:
    """The keys of the present pane come first."""
    groups = sorted(GROUPS, key=lambda group: places.index(group.place) if group.place in places else len(places))
    choices = [
        MenuItem(
            None if group.place == "lists" else action.name,
            action.help,
            key=" ".join(keys_of(action.name)[:2]),
            group=group.title,
        )
        for group in groups
        for action in group.actions
    ]
    choices += [MenuItem(None, meaning, key=symbol, group="Symbols") for symbol, meaning in (*LEGEND, *MARKS)]
    choices += [MenuItem(None, meaning, key=word, group="Filter words") for word, meaning in FILTER_WORDS]
    choices.append(MenuItem(None, f"Remap keys in {short_path(own_keys_path())}", group="Your own keys"))
    return Chooser("Help", choices, verb="Run", width=92, rows=34)


def palette_dialog() -> Chooser[str]:
    actions = [action for group in GROUPS if group.place != "lists" for action in group.actions]
    choices = [
        MenuItem(action.name, action.label, action.help, "".join(keys_of(action.name)[:1])) for action in actions
    ]
    return Chooser("Commands", choices, verb="Run", prompt="Type a command", width=100, rows=14)
