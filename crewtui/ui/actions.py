"""The one list of actions. Keys, the footer, the help, the palette and docs/keys.md all come from it.

An action of `lists`, `flights`, `rules` or `timeline` is the method `action_NAME` of that widget, if it has one. Every
other is the function NAME in `crewtui.ui.commands`.
"""

from typing import NamedTuple


class Action(NamedTuple):
    name: str
    keys: str  # separated by spaces; the first is the one shown
    label: str
    help: str
    hint: int = 0  # its rank in the footer, which shows as many as fit; 0 for never


class ActionGroup(NamedTuple):
    title: str
    place: str  # where its keys work: "anywhere", "legs" (the flight list and the timeline), or a widget
    actions: tuple[Action, ...]


def _group(title: str, place: str, *actions: Action) -> ActionGroup:
    return ActionGroup(title, place, actions)


GROUPS = (
    _group(
        "Solving",
        "anywhere",
        Action("solve", "s", "Solve", "Solve, or repair the plan on show", 6),
        Action("improve", "i", "Improve", "Go on searching from the present plan", 7),
        Action("restart", "R", "Restart", "Solve from nothing", 8),
        Action("stop", "S", "Stop", "Stop and keep the best plan so far; twice forces it", 1),
        Action("undo", "u ctrl+z", "Undo", "Take back the last edit, with its plan", 5),
        Action("redo", "U ctrl+r", "Redo", "Make the undone edit again"),
        Action("next_change", "n", "Next change", "Step to the next changed pairing, lost leg or fault", 2),
        Action("previous_change", "N", "Previous change", "Step to the one before"),
        Action("causes", "Y", "Uncovered legs", "List the uncovered legs by cause"),
        Action("bill", "dollar_sign", "Bill", "Show the plan's cost item by item, and the quotas' use", 9),
        Action("report", "percent_sign", "Report", "Show the plan's key figures, beside those of an opened plan", 9),
        Action("locks", "K", "Locks", "List the locked and forbidden pairings, to free one"),
        Action("sweep", "v", "What if", "Vary rules and compare the scenarios", 11),
        Action("clear_result", "ctrl+k", "Clear result", "Stop and discard the plan"),
    ),
    _group(
        "Through the month",
        "anywhere",
        Action("what_changed", "J", "What changed", "Show changed pairings before and after, and write a notice", 2),
        Action("set_now", "at", "Now", "Set the time before which the plan is fixed"),
        Action("new_version", "V", "New version", "Take in a new version of the schedule, and repair the plan"),
        Action("next_month", "greater_than_sign", "Next month", "Start on new flights, with the trips under way"),
    ),
    _group(
        "Legs and pairings",
        "legs",
        Action("add_leg", "a", "Add", "Add a leg", 3),
        Action("edit_leg", "e", "Edit", "Edit the leg", 3),
        Action("retract", "x delete", "Retract", "Retract the leg or the selection, or restore it", 3),
        Action("duplicate_leg", "d", "Duplicate", "Add a copy of the leg"),
        Action("return_leg", "r", "Return leg", "Add the flight back"),
        Action("shift_legs", "m", "Shift", "Move the leg or the selection in time"),
        Action("select", "space", "Select", "Select the leg, or unselect it"),
        Action("detail", "enter", "Detail", "Show the pairing's duties, cost and limits", 4),
        Action("explain", "y", "Why not", "Explain why the leg is uncovered, and what would cover it", 2),
        Action("build_pairing", "b", "Build pairing", "Make a pairing of the selected legs and lock it", 2),
        Action("lock", "L", "Lock", "Keep the pairing, or the selected ones, in every solve; or unlock", 9),
        Action("forbid", "f", "Forbid", "Keep the pairing, or the selected ones, out of every solve"),
        Action("clear_selection", "escape", "Clear", "Clear the selection, then the filter"),
    ),
    _group(
        "Flight list",
        "flights",
        Action("filter", "slash", "Filter", "Filter by flight, airport, dates, aircraft or uncovered", 4),
        Action("sort", "comma", "Sort", "Sort by the next column"),
        Action("reverse", "semicolon", "Reverse", "Reverse the order"),
        Action("show_rides", "h", "Ride-only", "Hide the legs that need no crew, or show them", 4),
        Action("select_all", "asterisk ctrl+a", "Select all", "Select every leg that the filter shows"),
        Action("select_down", "shift+down", "Select down", "Extend the selection down"),
        Action("select_up", "shift+up", "Select up", "Extend the selection up"),
    ),
    _group(
        "Rule editor",
        "rules",
        Action("edit_rule", "enter e", "Edit", "Change the value or the entry", 3),
        Action("add_entry", "a", "Add", "Add a rule, a penalty, a quota, a definition or an airport's values", 3),
        Action("switch_rule", "space", "On/off", "Switch an entry off or on, or a value between yes and no", 3),
        Action("lift_rule", "x delete", "Lift", "Remove the entry, or leave the key out: no limit, or its default", 3),
        Action("copy_entry", "d", "Duplicate", "Add a copy of the rule, penalty or quota"),
        Action("inherit_rule", "b", "Inherit", "Take the value of the profile that this one is based on", 4),
        Action("reset_rule", "r", "Reset", "Go back to the saved profile's value", 3),
        Action("reset_rules", "D", "Reset all", "Go back to the saved profile", 4),
        Action("next_section", "right_square_bracket", "Next section", "Move to the next section"),
        Action("previous_section", "left_square_bracket", "Previous section", "Move to the section before"),
    ),
    _group(
        "Timeline",
        "timeline",
        Action("previous_leg", "left h", "Previous leg", "Move to the leg before"),
        Action("next_leg", "right l", "Next leg", "Move to the leg after"),
        Action("zoom_in", "plus equals_sign", "Zoom in", "Show less time", 2),
        Action("zoom_out", "minus", "Zoom out", "Show more time", 2),
        Action("zoom_fit", "0", "Fit", "Show the whole schedule"),
        Action("pan_left", "left_square_bracket shift+left", "Pan left", "Show earlier times"),
        Action("pan_right", "right_square_bracket shift+right", "Pan right", "Show later times"),
        Action("next_base", "slash", "Base", "Show the pairings of one base after another, then all", 4),
        Action("fold", "D", "Duty rows", "Switch between a row for each duty and one for each pairing", 4),
    ),
    _group(
        "Files",
        "anywhere",
        Action("open_file", "o", "Open", "Open flights, a sample or a workspace", 10),
        Action("append_file", "A", "Append", "Add the flights of another file"),
        Action("append_rides", "H", "Append rides", "Add a file of legs that need no crew and can only be ridden"),
        Action("new_schedule", "ctrl+n", "New", "Start an empty schedule"),
        Action("save", "w ctrl+s", "Save", "Save the workspace: legs, rules, locks and plan", 10),
        Action("save_as", "W", "Save as", "Save the workspace under another name"),
        Action("save_flights", "F", "Save flights", "Save the legs to be flown as CSV"),
        Action("external_editor", "E", "Editor", "Edit the flights in $EDITOR"),
        Action("what_was_read", "I", "What was read", "Show how the flight files were understood"),
        Action("export_plan", "X", "Export", "Write the plan as HTML, Excel, CSV, trip sheets or JSON", 12),
        Action("open_plan", "c", "Check a plan", "Open anyone's plan and show its faults"),
        Action("compare", "C", "Compare", "Compare the opened plan with ours", 1),
    ),
    _group(
        "Profiles",
        "anywhere",
        Action("pick_profile", "p", "Profiles", "Load a bundled profile, one of your own, or a file", 10),
        Action("save_rules", "P", "Save profile", "Save the rules; a bundled profile becomes your own"),
        Action("save_rules_as", "O", "Save profile as", "Save the rules under another name or path"),
        Action("edit_bases", "B", "Bases", "Change the crew bases"),
    ),
    _group(
        "View",
        "anywhere",
        Action("show_flights", "1", "Flights", "Go to the flight list"),
        Action("show_rules", "2", "Rules", "Go to the rule editor"),
        Action("show_timeline", "3", "Timeline", "Go to the timeline"),
        Action("show_summary", "4", "Summary", "Go to the summary"),
        Action("show_messages", "5", "Messages", "Go to the messages"),
        Action("next_pane", "tab", "Next pane", "Go to the next pane"),
        Action("previous_pane", "shift+tab", "Previous pane", "Go to the pane before"),
        Action("maximise", "z", "Maximise", "Show one pane at a time, or all again"),
        Action("switch_times", "t", "Times", "Show base time, local time or UTC"),
        Action("switch_theme", "T", "Theme", "Switch between dark and light"),
        Action("print_plan", "M", "Plan as text", "Write the whole plan into the messages"),
        Action("clear_messages", "ctrl+l", "Clear messages", "Empty the messages"),
        Action("palette", "colon ctrl+p", "Commands", "Run any action by its name"),
        Action("show_help", "question_mark f1", "Help", "Search the keys and the symbols"),
        Action("leave", "q ctrl+q ctrl+c", "Quit", "Quit; it asks only when something is unsaved"),
    ),
    _group(
        "Moving in a list",
        "lists",
        Action("down", "down j", "Down", "One row down"),
        Action("up", "up k", "Up", "One row up"),
        Action("page_down", "pagedown ctrl+d", "Page down", "One page down"),
        Action("page_up", "pageup ctrl+u", "Page up", "One page up"),
        Action("first", "home g", "First", "The first row"),
        Action("last", "end G", "Last", "The last row"),
    ),
)
ACTIONS = {action.name: action for group in GROUPS for action in group.actions}
PLACES = {action.name: group.place for group in GROUPS for action in group.actions}
