"""The user's text editor, as a command to run."""

import os
import shlex
import shutil
import sys


def editor_setting(platform: str = sys.platform) -> str:
    named = (os.environ.get(variable, "").strip() for variable in ("VISUAL", "EDITOR"))
    return next(filter(None, named), "notepad" if platform == "win32" else "vi")


def editor_command(setting: str, platform: str = sys.platform) -> list[str]:
    """The program and its arguments. A path with spaces may be in quotes or bare. An open quote raises ValueError."""
    if program := shutil.which(setting):
        return [program]
    lexer = shlex.shlex(setting, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if platform == "win32":
        lexer.escape, lexer.quotes = "", '"'  # backslashes and apostrophes are parts of paths there
    words = list(lexer)
    for count in range(1, len(words) + 1):
        if program := shutil.which(" ".join(words[:count])):  # on Windows this also finds code.cmd for `code`
            return [program, *words[count:]]
    return words
