"""Keys that a program declared, with their code, as bytes for its own solver process or cluster. Never stored."""

import pickle
import sys
from functools import lru_cache

from models.rules.registry import Setting


@lru_cache(maxsize=16)
def packed(declared: tuple[Setting, ...]) -> bytes:
    if not declared:
        return b""
    import cloudpickle

    # The other process may not be able to import the program's modules, so their code travels instead of their names.
    names = {getattr(part, "__module__", None) or "" for entry in declared for part in vars(entry).values()}
    own = {name for name in names if name.partition(".")[0] not in ("models", *sys.stdlib_module_names)}
    modules = [sys.modules[name] for name in own & sys.modules.keys() - cloudpickle.list_registry_pickle_by_value()]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(declared))
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


@lru_cache(maxsize=16)
def unpacked(data: bytes) -> tuple[Setting, ...]:
    return tuple(pickle.loads(data)) if data else ()
