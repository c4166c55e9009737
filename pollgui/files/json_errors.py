"""msgspec's validation errors, reworded to name the scenario, the queue and the field."""

import json
import re
from collections.abc import Sequence
from typing import Any

from msgspec import inspect

from pollgui.basics.errors import quoted, suggestion

Path = Sequence[str | int]

_ITEMS = {
    "scenarios": "scenario",
    "queues": "queue",
    "changeovers": "changeover",
    "shifts": "shift",
}
_KINDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text in quotes",
    "array": "a list in [ ]",
    "object": "an object in { }",
}


class Repeated:
    """Stands in for the value of a key that an object has twice."""


def explain(message: str, document: Any, root: type) -> str:
    cause, _, tail = message.rpartition(" - at `$")
    if not cause:
        cause, tail = message, ""
    path: Path = [int(i) if i else key for key, i in re.findall(r"\.(\w+)|\[(\d+)\]", tail)]
    value = document
    for step in path:
        value = value[step]
    place = place_of(path, document)
    return f"{place}{': ' if place else ''}{_reword(cause, value, _type_at(path, root))}"


def place_of(path: Path, document: Any) -> str:
    parts: list[str] = []
    node = document
    for step in path:
        node = node[step]
        if isinstance(step, str):
            parts.append(step)
        elif parts[-1] in _ITEMS:
            name = node.get("name") if isinstance(node, dict) else None
            label = quoted(name) if isinstance(name, str) and name.strip() else step + 1
            parts[-1] = f"{_ITEMS[parts[-1]]} {label}"
        else:
            parts[-1] += f" item {step + 1}"
    return ", ".join(parts)


def _reword(cause: str, value: Any, expected: inspect.Type) -> str:
    if isinstance(value, Repeated):
        return "this key is given twice"
    if isinstance(expected, inspect.StructType) and isinstance(value, dict):
        known = [field.encode_name for field in expected.fields]
        if unknown := [key for key in value if key not in known]:
            return f"unknown key {quoted(unknown[0])}. {suggestion(unknown[0], known)}"
    if missing := re.fullmatch(r"Object missing required field `(\w+)`", cause):
        return f'"{missing[1]}" is missing'
    if isinstance(expected, inspect.LiteralType):
        choices = [str(choice) for choice in expected.values if choice is not None]
        if isinstance(value, str) and isinstance(expected.values[-1], str):
            return f"{quoted(value)} is not known. {suggestion(value, choices)}"
        return f"must be {' or '.join(choices)}, not {_shown(value)}"
    if wrong := re.match(r"Expected `(\w+)", cause):
        return f"must be {_KINDS.get(wrong[1], wrong[1])}, not {_shown(value)}"
    return cause


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return f"the text {quoted(value)}" if isinstance(value, str) else json.dumps(value)


def _type_at(path: Path, root: type) -> inspect.Type:
    info: Any = inspect.type_info(root)
    for step in path:
        if isinstance(step, int):
            info = info.item_type
        else:
            info = next(field.type for field in info.fields if field.encode_name == step)
        if isinstance(info, inspect.UnionType):
            info = next(t for t in info.types if not isinstance(t, inspect.NoneType))
    found: inspect.Type = info
    return found
