"""What the app remembers between runs: the theme and the recent files. It holds no work, so errors are ignored."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from crewtui.files.disk import is_file, state_dir, write_atomically
from models.domain.errors import InputError

FORMAT = 1
MOST_RECENT = 8


def _read() -> dict[str, Any]:
    with suppress(OSError, ValueError):
        data = json.loads((state_dir() / "app.json").read_bytes())
        if isinstance(data, dict) and data.get("format") == FORMAT:
            return data
    return {"format": FORMAT}


def _write(key: str, value: Any) -> None:
    with suppress(InputError):
        write_atomically(state_dir() / "app.json", json.dumps(_read() | {key: value}, indent=1) + "\n")


def prefers_light() -> bool:
    return _read().get("theme") == "light"


def remember_theme(*, light: bool) -> None:
    _write("theme", "light" if light else "dark")


def recent_files() -> list[Path]:
    """The newest first, without those that have gone."""
    names = _read().get("recent")
    paths = [Path(name) for name in names if isinstance(name, str)] if isinstance(names, list) else []
    return [path for path in paths if is_file(path)]


def remember_file(path: Path) -> None:
    files = dict.fromkeys([path.resolve(), *recent_files()])
    _write("recent", [str(file) for file in files][:MOST_RECENT])
