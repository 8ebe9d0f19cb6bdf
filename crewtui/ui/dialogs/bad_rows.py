"""The rows of a file that cannot be read, and a form to mend one."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding, BindingType

from crewtui.files.flights.options import BadRow, Mend
from crewtui.text import counted, printable
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.dialog import Key
from crewtui.ui.dialogs.form import Field, Form

LONGEST_LABEL = 24


class Chosen(NamedTuple):
    row: BadRow
    is_left_out: bool = False


class BadRowList(Chooser[Chosen]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("delete", "leave_out", priority=True)]
    way_out = "Back"

    def __init__(self, rows: Sequence[BadRow]) -> None:
        are_several = len({row.file for row in rows}) > 1
        choices = [
            MenuItem(Chosen(row), row.place, row.cause, group=Path(row.file).name if are_several else "")
            for row in rows
        ]
        super().__init__(counted(len(rows), "bad row"), choices, verb="Mend", width=110)
        self.keys = [*self.keys, Key("delete", "Leave it out")]

    async def action_leave_out(self) -> None:
        await self.caught_up()
        self._narrow()
        if choice := self.list.choice:
            self.answer(Chosen(choice.value.row, is_left_out=True))


def mend_form(row: BadRow) -> Form[Mend]:
    """The cells that the fault names come first."""
    labels = [*row.headers, *(f"cell {place + 1}" for place in range(len(row.headers), len(row.cells)))]

    def is_blamed(place: int) -> bool:
        return bool(re.search(rf"(^|; ){re.escape(labels[place])} ", row.cause))

    def mend(values: dict[str, Any]) -> tuple[Mend, str]:
        return Mend(row.file, row.line, tuple(values[str(place)] for place in range(len(row.cells)))), ""

    fields = [
        Field(str(place), printable(labels[place])[:LONGEST_LABEL], row.cells[place])
        for place in sorted(range(len(row.cells)), key=lambda place: not is_blamed(place))
    ]
    intro = f"{row.cause}. The file itself stays as it is."
    return Form(f"Mend {row.place}", fields, mend, intro=intro, verb="Read again", width=100, remark_width=1)
