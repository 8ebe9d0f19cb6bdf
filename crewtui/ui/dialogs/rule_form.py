"""The form for one key of the profile. A table gets a field for each row."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.panes.rule_list import value_text
from crewtui.workspace import State
from models.domain.errors import InputError
from models.evaluate.bases import bases_for
from models.rules import Profile, Setting
from models.rules.kinds import AIRPORTS, Table

SPARE_ROWS = 3
LIKELY_BASES = 8


def rule_form(entry: Setting, state: State) -> Form[Profile]:
    def checked(text: str) -> str:
        try:
            state.profile.with_text(entry.key, text)
        except InputError as error:
            raise ValueError(str(error).removeprefix(f"{entry.key}: ")) from None
        return text.strip()

    def build(values: dict[str, Any]) -> tuple[Profile, str]:
        profile = state.profile.with_text(entry.key, ", ".join(filter(None, values.values())))
        if entry.section in ("", "plan"):
            bases_for(state.schedule, profile)
        return profile, f"{entry.key} = {value_text(entry, profile)}"

    left_out = value_text(entry, Profile())
    saved = value_text(entry, state.saved_rules.profile)
    intro = f"{entry.help}\nEmpty means {left_out}."
    intro += "" if isinstance(entry.kind, Table) else f" In {state.saved_rules.name}: {saved}."
    if isinstance(entry.kind, Table):
        intro += f" A row reads {entry.kind.example.partition(',')[0]}."
        return Form(
            entry.label, _table_fields(entry, state.profile, checked), build, intro=intro, width=100, remark_width=15
        )
    if entry.key == "bases" and (departures := Counter(leg.origin for leg in state.schedule.legs)):
        intro += "\nMost departures: " + ", ".join(f"{name} {n:,}" for name, n in departures.most_common(LIKELY_BASES))
    airports = state.timetable.airports if entry.kind is AIRPORTS else ()
    field = Field(
        "value",
        "Value",
        state.profile.text(entry.key),
        checked,
        f"{entry.kind.unit}, such as {entry.kind.example}",
        airports,
    )
    return Form(entry.label, [field], build, intro=intro, remark_width=30)


def _table_fields(entry: Setting, profile: Profile, checked: Callable[[str], str]) -> list[Field]:
    rows = [entry.kind.show((row,)) for row in profile[entry.key] or ()] + [""] * SPARE_ROWS
    return [
        Field(str(n), f"Row {n}", text, checked, entry.kind.unit if n == 1 else "") for n, text in enumerate(rows, 1)
    ]
