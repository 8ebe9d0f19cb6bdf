"""The user's file of keys for the app."""

import re
import tomllib
from pathlib import Path

from crewtui.files.disk import config_dir, is_file, read_bytes
from crewtui.files.encoding import decode
from crewtui.files.size_limits import MEBIBYTE
from models.domain.errors import InputError

FORMAT = 1
MOST_KEYS = 8  # for an action


def own_keys_path() -> Path:
    return config_dir() / "keys.toml"


def read_own_keys() -> dict[str, list[str]]:
    """Each action that the file names, with its keys as they are written. Without a file there are none."""
    if not is_file(path := own_keys_path()):
        return {}
    text = re.sub(r"\r+\n?", "\n", decode(read_bytes(path, MEBIBYTE), str(path)).text).replace("\xa0", " ")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f'{path}: this is not valid TOML: {error}; a line reads like solve = "F5"') from None
    if (version := table.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"{path}: format: this release reads format {FORMAT}, not {repr(version)[:40]}")
    return {name: _listed(value, f"{path}: {name[:40]}") for name, value in table.items()}


def _listed(value: object, place: str) -> list[str]:
    if isinstance(value, dict):
        raise InputError(f'{place}: this file has no tables; a line reads like solve = "F5"')
    keys = value if isinstance(value, list) else [] if value == "" else [value]
    if any(type(key) not in (str, int) for key in keys):
        raise InputError(f'{place}: this should be a key such as "F5", or a list of keys; [] is none')
    if len(keys) > MOST_KEYS:
        raise InputError(f"{place}: an action has at most {MOST_KEYS} keys")
    return [str(key) for key in keys]
