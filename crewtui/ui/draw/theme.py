"""The colours, for the stylesheet and for the widgets that draw their own lines."""

from typing import NamedTuple

from rich.style import Style
from textual.theme import Theme

from crewtui.ui.draw.lines import NO_STYLE

DARK, LIGHT, PLAIN = "crew-dark", "crew-light", "crew-plain"


class Colours(NamedTuple):
    background: str
    surface: str
    panel: str
    cursor: str
    faint: str
    muted: str
    text: str
    primary: str
    accent: str
    good: str
    bad: str
    ridden: str
    other_leg: str


COLOURS = {
    DARK: Colours(
        *("#11151d", "#181e29", "#222a39", "#2c3b59", "#3d475c", "#8792a8", "#d8dee9"),
        *("#6cb2ff", "#ffb95e", "#7fd6a0", "#ff7b86", "#b9a0ff", "#4b8cd6"),
    ),
    LIGHT: Colours(
        *("#fafbfc", "#ffffff", "#e7ebf1", "#cfe0fa", "#bcc4d1", "#5d687c", "#1e2633"),
        *("#1c66c9", "#b35a00", "#17773f", "#c62839", "#7447cf", "#4a8be0"),
    ),
    PLAIN: Colours(*["ansi_default"] * len(Colours._fields)),
}


class TextStyles(NamedTuple):
    """Styles by meaning. The defaults serve under NO_COLOR."""

    coloured: bool = False
    text: Style = NO_STYLE
    strong: Style = Style(bold=True)
    muted: Style = Style(dim=True)
    faint: Style = Style(dim=True)
    title: Style = Style(bold=True)
    key: Style = Style(bold=True)
    leg: Style = Style()
    other_leg: Style = Style()  # every second row, so that bars do not run together
    accent: Style = Style(bold=True)
    good: Style = Style()
    bad: Style = Style(bold=True)
    ridden: Style = Style()
    struck: Style = Style(dim=True, strike=True)
    badge: Style = Style(reverse=True, bold=True)
    cursor: Style = Style(reverse=True)
    idle_cursor: Style = Style(underline=True)


def _text_styles(colours: Colours) -> TextStyles:
    return TextStyles(
        coloured=True,
        muted=Style(color=colours.muted),
        faint=Style(color=colours.faint),
        title=Style(color=colours.primary, bold=True),
        key=Style(color=colours.accent, bold=True),
        leg=Style(color=colours.primary),
        other_leg=Style(color=colours.other_leg),
        accent=Style(color=colours.accent),
        good=Style(color=colours.good),
        bad=Style(color=colours.bad),
        ridden=Style(color=colours.ridden),
        struck=Style(color=colours.muted, strike=True),
        badge=Style(color=colours.background, bgcolor=colours.primary, bold=True),
        cursor=Style(bgcolor=colours.cursor),
        idle_cursor=Style(bgcolor=colours.panel),
    )


TEXT_STYLES = {DARK: _text_styles(COLOURS[DARK]), LIGHT: _text_styles(COLOURS[LIGHT]), PLAIN: TextStyles()}


def textual_theme(name: str) -> Theme:
    colours = COLOURS[name]
    variables = {
        "muted": colours.muted,
        "faint": colours.faint,
        "cursor": colours.cursor,
        "input-selection-background": colours.primary if name == PLAIN else f"{colours.primary} 45%",
    }
    if name == PLAIN:
        variables |= dict.fromkeys(("ansi-background", "ansi-foreground"), "ansi_default")
    return Theme(
        name=name,
        primary=colours.primary,
        secondary=colours.ridden,
        accent=colours.accent,
        warning=colours.accent,
        error=colours.bad,
        success=colours.good,
        foreground=colours.text,
        background=colours.background,
        surface=colours.surface,
        panel=colours.panel,
        dark=name != LIGHT,
        ansi=name == PLAIN,
        variables=variables,
    )
