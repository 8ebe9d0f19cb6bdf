"""Keeps the optimiser's package apart from someone else's `models`, which is a common name."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from threading import RLock
from types import ModuleType

_OURS = PathFinder.find_spec("models", [str(Path(__file__).resolve().parents[1])])
_lock = RLock()
_parked: dict[str, ModuleType] = {}  # whichever of the two packages is not in `sys.modules` now
_calls = 0


def _shadowed() -> bool:
    """Whether `import models` would give another module than ours."""
    spec = getattr(sys.modules["models"], "__spec__", None) if "models" in sys.modules else find_spec("models")
    if not (_OURS and _OURS.origin):
        return False
    return not (spec and spec.origin and Path(spec.origin).resolve() == Path(_OURS.origin))


def _swap() -> None:
    leaving = {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == "models"}
    sys.modules.update(_parked)
    _parked.clear()
    _parked.update(leaving)


def claim_models() -> bool:
    """Make `models` ours, as a program may for its whole process. True if it was someone else's."""
    if not (_shadowed() and _OURS and _OURS.loader):
        return False
    _swap()
    if "models" not in sys.modules:
        sys.modules["models"] = module_from_spec(_OURS)
        _OURS.loader.exec_module(sys.modules["models"])
    return True


@contextmanager
def own_models() -> Iterator[None]:
    """Make `models` ours for the length of a call, and then hand the name back, as a library must."""
    global _calls
    with _lock:
        if borrowed := _calls > 0 or claim_models():
            _calls += 1
    try:
        yield
    finally:
        with _lock:
            _calls -= borrowed
            if borrowed and not _calls:
                _swap()
