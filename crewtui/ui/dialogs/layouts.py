"""Saving the way in which a file was read, and choosing a saved one."""

from typing import Any

from crewtui.files.flights.options import NO_LAYOUT, Layout
from crewtui.files.flights.table import saved_layouts
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.form import Field, Form
from models.domain.errors import InputError

SAVE = "/save"  # no layout can have this name


def _description(name: str) -> str:
    try:
        return saved_layouts.described(saved_layouts.load(name))
    except InputError:
        return "its file cannot be read"


def layout_chooser(can_save: bool) -> Chooser[str]:
    """Its answer is SAVE, NO_LAYOUT or a layout's name."""
    about = "files with these headers then open with it" if can_save else "once the file can be read"
    choices = [MenuItem(SAVE if can_save else None, "Save these settings", about)]
    choices += [MenuItem(name, name, _description(name), group="Read with") for name in saved_layouts.names()]
    choices += [MenuItem(NO_LAYOUT, "No layout", group="Read with")] if len(choices) > 1 else []
    return Chooser("Layout", choices, width=90)


def name_form(layout: Layout) -> Form[str]:
    taken = saved_layouts.names()

    def checked(values: dict[str, Any]) -> tuple[str, str]:
        name = saved_layouts.checked_name(values["name"])
        return name, f"This replaces the saved layout {name}." if name in taken else ""

    intro = f"It will hold {saved_layouts.described(layout)}."
    fields = [Field("name", "Name", layout.name, hint="such as weekly export")]
    return Form("Save the layout as", fields, checked, intro=intro, verb="Save", remark_width=24)
