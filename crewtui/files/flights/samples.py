"""The schedules that ship with the program."""

from pathlib import Path

from crewtui.files.disk import PathLike, expanded, is_file

_PACKAGE = Path(__file__).resolve().parents[2]
# In a wheel they lie inside the package; in a checkout, beside it.
SAMPLES = next(
    (folder for folder in (_PACKAGE / "flights", _PACKAGE.parent / "flights") if folder.is_dir()), _PACKAGE / "flights"
)


def _samples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SAMPLES.glob("*.csv"))}


def sample_names() -> list[str]:
    return list(_samples())


def source_path(source: PathLike) -> Path:
    """The file behind a path or a sample's name. A file of that name comes first."""
    path = expanded(source)
    return path if is_file(path) else _samples().get(str(source), path)


def is_sample(source: PathLike) -> bool:
    """Whether this names a sample and not one of the user's files."""
    return source_path(source) != expanded(source)
