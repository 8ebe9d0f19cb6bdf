"""Results go to standard output and everything else to standard error, whatever is at the other end."""

import codecs
import io
import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable
from typing import TextIO

from crewtui.text import printable, width
from models.domain.errors import InputError

DONE, FAILED, BAD_INPUT, INCOMPLETE = 0, 1, 2, 3
_PLAIN = {"−": "-", "–": "-", "—": "-", "·": "-", "×": "x", "→": "->", "←": "<-", "“": '"', "”": '"', "’": "'"}


def _plain(error: UnicodeError) -> tuple[str, int]:
    """The nearest ASCII for what a terminal's encoding lacks."""
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    near = (_PLAIN.get(c) or unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() for c in letters)
    return "".join(text or "?" for text in near), error.end


def prepare() -> None:
    codecs.register_error("crewtui.plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="crewtui.plain")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Discard what is still buffered, or the interpreter complains again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def _harmless(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def show(text: str) -> None:
    _write(sys.stdout, _harmless(text))


def show_data(text: str) -> None:
    """Like `show`, but in UTF-8 when it goes to a file or a program, since our formats say so."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not is_terminal(sys.stdout):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    show(text)


def tell(text: str) -> None:
    _write(sys.stderr, _harmless(text) + "\n")


def tell_all(lines: Iterable[str]) -> None:
    for line in lines:
        tell(printable(line))


class StatusLine:
    """One line on a terminal that is written over again and again. It shows nothing elsewhere."""

    def __init__(self, wanted: bool = True) -> None:
        self._active = wanted and is_terminal(sys.stderr)
        self._width = 0

    def update(self, text: str) -> None:
        if self._active:
            room = shutil.get_terminal_size().columns - 1
            line = printable(text)[:room]
            while width(line) > room:
                line = line[:-1]
            _write(sys.stderr, "\r" + line + " " * (self._width - width(line)))
            self._width = width(line)

    def clear(self) -> None:
        if self._width:
            _write(sys.stderr, "\r" + " " * min(self._width + 2, shutil.get_terminal_size().columns - 1) + "\r")
            self._width = 0
