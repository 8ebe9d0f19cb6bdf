"""The Python interface as text, a line for each name, argument and attribute that other programs may use.

python -m tests.interface > tests/fixtures/interface.txt   records it; lines may be added, and none may go.
"""

import inspect
from dataclasses import fields, is_dataclass
from enum import Enum
from importlib import import_module

import crewtui

# What docs/adding-a-rule.md tells users to import.
FOR_RULES = {
    "models.rules": "Scope rule",
    "models.rules.kinds": """AIRPORT AIRPORTS DURATION FLAG LEGS MONEY SHARE TIME_OF_DAY
        Amount Count Duration Kind ListOf Name Table""",
    "models.rules.limits": "Quota any_of at_least at_most negate require smaller step where",
}


def arguments(name, function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        position = "" if argument.kind in (argument.KEYWORD_ONLY, argument.VAR_KEYWORD) else f"{place}: "
        optional = "" if argument.default is argument.empty else "=…"
        yield f"{name}({position}{argument.name}{optional})"


def members(name, kind):
    if issubclass(kind, Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in kind)
        return
    if is_dataclass(kind) or hasattr(kind, "_fields"):
        yield from arguments(name, kind)
    own = {*vars(kind), *(field.name for field in (fields(kind) if is_dataclass(kind) else ()))}
    for member in sorted(member for member in own if not member.startswith("_")):
        yield f"{name}.{member}"
        if inspect.isroutine(method := getattr(kind, member, None)) and callable(method):
            yield from arguments(f"{name}.{member}", method)


def lines():
    for module, names in {"crewtui": " ".join(crewtui.__all__), **FOR_RULES}.items():
        for short in names.split():
            name, thing = f"{module}.{short}", getattr(import_module(module), short)
            yield name
            if inspect.isclass(thing):
                yield from members(name, thing)
            elif inspect.isfunction(thing):
                yield from arguments(name, thing)


if __name__ == "__main__":
    print(*lines(), sep="\n")
