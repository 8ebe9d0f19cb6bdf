"""The import dialog by itself, for files on the command line that have bad rows."""

import os
from collections.abc import Sequence
from contextlib import suppress

from textual.app import App

from crewtui.files import preferences
from crewtui.files.flights import ReadOptions
from crewtui.ui.commands.import_review import ImportReview
from crewtui.ui.draw.theme import COLOURS, DARK, LIGHT, PLAIN, textual_theme
from models.domain.errors import InputError


class ImportApp(App[ReadOptions], inherit_bindings=False):
    CSS_PATH = "../app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, sources: Sequence[str], rides: Sequence[str], options: ReadOptions, error: InputError) -> None:
        plain = bool(os.environ.get("NO_COLOR"))
        super().__init__(ansi_color=plain or None)
        for name in COLOURS:
            self.register_theme(textual_theme(name))
        self.theme = PLAIN if plain else LIGHT if preferences.prefers_light() else DARK
        self.review, self.error = ImportReview(self.push_screen_wait, sources, rides, options), error

    def on_mount(self) -> None:
        self.run_worker(self._review())

    async def _review(self) -> None:
        taken = None
        with suppress(InputError):
            taken = await self.review.until_taken(self.error)
        self.exit(self.review.options if taken else None)


def options_that_read(
    sources: Sequence[str], rides: Sequence[str], options: ReadOptions, error: InputError
) -> ReadOptions:
    """As the user corrects them. If the user gives up, the `error` is raised."""
    if (corrected := ImportApp(sources, rides, options, error).run()) is None:
        raise error
    return corrected
