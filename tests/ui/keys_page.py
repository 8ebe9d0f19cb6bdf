"""Writes docs/keys.md from the list of actions: python -m tests.ui.keys_page"""

from pathlib import Path

from crewtui.ui.actions import GROUPS
from crewtui.ui.keys import keys_of

PAGE = Path(__file__).resolve().parents[2] / "docs" / "keys.md"
INTRO = """# Keys

<!-- Written by `python -m tests.ui.keys_page` from crewtui/ui/actions.py. -->

In the app, `?` searches this list and `:` runs an action by name. Letter case matters. A dialog shows its own keys in
its last line, and `Esc` closes it.
"""
WHERE = {
    "legs": "These work in the flight list and in the timeline.",
    "lists": "These work in every pane that scrolls.",
}


def keys_page():
    lines = [INTRO]
    for group in GROUPS:
        lines += [f"## {group.title}", "", *([WHERE[group.place], ""] if group.place in WHERE else [])]
        lines += ["| Keys | Action | What it does |", "|---|---|---|"]
        lines += [
            f"| {' '.join(f'`{key}`' for key in keys_of(a.name))} | {a.label} | {a.help} |" for a in group.actions
        ]
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(keys_page(), encoding="utf-8")
