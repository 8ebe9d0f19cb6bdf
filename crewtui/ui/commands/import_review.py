"""Shows how flights were read, and reads them anew after each correction, until the user takes them or gives up."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from crewtui.files.flights import Imported, ReadOptions, read
from crewtui.files.flights.options import Mend
from crewtui.files.flights.reading import save_layout
from crewtui.ui.dialogs import importing, layouts
from crewtui.ui.dialogs.bad_rows import BadRowList, mend_form
from crewtui.ui.dialogs.dialog import Dialog, Key, Question
from crewtui.ui.dialogs.importing import Previewable
from models.domain.errors import InputError

Outcome = Imported | InputError


@dataclass
class ImportReview:
    ask: Callable[[Dialog[Any]], Awaitable[Any]]
    sources: Sequence[str]
    rides: Sequence[str]
    options: ReadOptions
    said: str = ""  # the result of the last step, to be shown once

    async def read(self) -> Outcome:
        try:
            return await asyncio.to_thread(read, self.sources, self.options, rides=self.rides, to_solve=True)
        except InputError as error:
            return error

    async def until_taken(self, outcome: Outcome) -> Imported | None:
        """None if the user cancels; if the files cannot be read then, the cause is raised."""
        while True:
            key = await self.ask(importing.import_dialog([*self.sources, *self.rides][0], outcome, self.said))
            self.said = ""
            if key in (None, "enter"):
                if isinstance(outcome, InputError):
                    raise outcome
                return outcome if key else None
            if key == "b":
                outcome = await self._mend_rows(outcome)
            elif (options := await self._changed_options(key, outcome)) and options != self.options:
                self.options = options
                outcome = await self.read()

    async def _changed_options(self, key: str, outcome: Outcome) -> ReadOptions | None:
        options: ReadOptions | None = None
        if key == "o":
            options = await self.ask(importing.options_form(self.options))
        elif key == "s":
            options = replace(self.options, skip_bad_rows=True)
        elif key == "r" and isinstance(outcome, Imported):
            options = replace(self.options, repeats=outcome.could_repeat)
        elif key == "c" and isinstance(outcome, Previewable):
            options = await self._with_column(outcome)
        elif key == "l":
            options = await self._with_layout(outcome)
        return options

    async def _with_column(self, outcome: Previewable) -> ReadOptions | None:
        """A column that is named for one value is no longer that of another."""
        name = await self.ask(importing.meaning_chooser(outcome.columns))
        if not name or (place := await self.ask(importing.header_chooser(name, outcome))) is None:
            return None
        others = {other: given for other, given in self.options.columns if given != place or not place}
        return replace(self.options, columns=tuple((others | {name: place}).items()))

    async def _with_layout(self, outcome: Outcome) -> ReadOptions | None:
        choice = await self.ask(layouts.layout_chooser(can_save=isinstance(outcome, Imported)))
        if choice != layouts.SAVE:
            return replace(self.options, layout=choice) if choice else None
        if isinstance(outcome, Imported) and (name := await self.ask(layouts.name_form(outcome.layout))):
            try:
                self.said = save_layout(outcome.layout, name)
            except InputError as error:
                await self.ask(Question("The layout is not saved", str(error)))
        return None

    async def _mend_rows(self, outcome: Outcome) -> Outcome:
        while isinstance(outcome, Previewable) and outcome.bad_rows:
            if not (chosen := await self.ask(BadRowList(outcome.bad_rows))):
                break
            row, mend = chosen.row, Mend(chosen.row.file, chosen.row.line)
            if not chosen.is_left_out and row.cells:
                mend = await self.ask(mend_form(row))
            elif not chosen.is_left_out:
                question = Question(f"Only the file can mend {row.place}", row.cause, Key("y", "Leave it out"))
                mend = await self.ask(question) and mend
            if mend:
                others = (other for other in self.options.mends if other[:2] != mend[:2])
                self.options = replace(self.options, mends=(*others, mend))
                outcome = await self.read()
        return outcome
