"""Writes docs/keys.md from the list of actions: python -m tests.ui.keys_page"""

from pathlib import Path

from crewtui.ui.actions import GROUPS
from crewtui.ui.keys import key_name

PAGE = Path(__file__).resolve().parents[2] / "docs" / "keys.md"
INTRO = """# Keys

<!-- Written by `python -m tests.ui.keys_page` from crewtui/ui/actions.py. -->

In the app, `?` searches this list and `:` runs an action by name. Letter case matters. A dialog shows its own keys in
its last line, and `Esc` closes it. You can [choose your own keys](#your-own-keys).
"""
OWN_KEYS = """## Your own keys

Write them into `keys.toml` in your [configuration folder](app.md), which is usually `~/.config/crewtui`. The app reads
it when it starts. The help, the footer, the panes' titles and the messages then name your keys.

```toml
solve = "F5"
retract = ["-", "Del"]
zoom_out = "_"
clear_result = []
```

- A line has an action's name from the tables above, and up to eight keys in place of its usual ones. The footer shows
  the first. `[]` leaves it without a key; `:` still runs it.
- A key is one character, or a name such as `F5`, `Space`, `Tab`, `PgDn`, `Ctrl+E`, `Alt+E` or `Shift+Left`.
- A key that you give to an action is taken from any other that has it in the same pane. If that leaves the other with
  no key, the app says so.
- `palette`, `show_help` and `leave` must keep a key. An action that works in every pane cannot have Enter, Esc,
  Backspace, Del, Home, End or an arrow, which the filter's field needs.
- A dialog keeps its own keys, and a list in it scrolls with the usual ones.
- With a mistake in the file the app does not start, and names the action and the cause.
"""
WHERE = {
    "legs": "These work in the flight list and in the timeline.",
    "lists": "These work in every pane that scrolls.",
}


def keys_page():
    lines = [INTRO]
    for group in GROUPS:
        lines += [f"## {group.title}", "", *([WHERE[group.place], ""] if group.place in WHERE else [])]
        lines += ["| Keys | Action | What it does | Name |", "|---|---|---|---|"]
        for action in group.actions:
            keys = " ".join(f"`{key_name(key)}`" for key in action.keys.split())
            lines.append(f"| {keys} | {action.label} | {action.help} | `{action.name}` |")
        lines.append("")
    return "\n".join([*lines, OWN_KEYS])


if __name__ == "__main__":
    PAGE.write_text(keys_page(), encoding="utf-8")
