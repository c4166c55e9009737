"""How a field of a queue or a scenario is declared: once, in its annotation.

The table's columns, pasting, import, export, comparison, unit conversion, what-if, the report and
the format version all follow from these declarations. docs/architecture.md shows an example.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

from msgspec import NODEFAULT
from msgspec.structs import fields

from pollgui.model.distribution import Distribution, Value

FORMAT_VERSION = 3


class Dimension(Enum):
    TIME = auto()
    RATE = auto()
    COUNT = auto()
    """A whole number."""
    NUMBER = auto()
    SCV = auto()
    SHARE = auto()
    """A fraction, which people read and type in per cent."""
    TEXT = auto()
    PARTS = auto()
    """Values with declared fields of their own."""

    @property
    def has_unit(self) -> bool:
        return self in (Dimension.TIME, Dimension.RATE)


@dataclass(frozen=True)
class Declared:
    """The defaults are the safe ones for a new field: no method covers it until it says so."""

    label: str
    help: str
    dimension: Dimension
    group: str = ""
    """The heading that its columns share in the queue table."""
    title: str = ""
    """Its column's own heading, if that is not the label."""
    affects_waits: bool = True
    is_money: bool = False
    is_on_the_clock: bool = False
    """Whether people count it in days of the calendar, although it is stored as working time."""
    version: int = FORMAT_VERSION
    """The format version that introduced it."""
    parse: Callable[[str], Any] | None = None
    """Reads typed text, if the dimension does not say how."""
    write: Callable[[Any, Any], Any] | None = None
    """Sets the field, if other fields must change with it."""

    def __repr__(self) -> str:
        """Short, since `help()` prints it in the signature of its class."""
        return repr(self.label)


@dataclass(frozen=True)
class Field:
    key: str
    declared: Declared
    default: Any
    is_random: bool
    """Whether it holds a Distribution."""
    is_list: bool
    choices: tuple[str, ...]
    part: type[Value] | None
    """The class of the one value that it holds, if that has declared fields."""

    @property
    def is_required(self) -> bool:
        return self.default is NODEFAULT


@cache
def fields_of(kind: type[Value]) -> tuple[Field, ...]:
    hints, found = get_type_hints(kind, include_extras=True), []
    for field in fields(kind):
        parts = list(_parts(hints[field.name]))
        declared = [part for part in parts if isinstance(part, Declared)]
        if not declared:
            raise TypeError(f"{kind.__name__}.{field.name} needs a Declared in its annotation")
        literals = (part for part in parts if get_origin(part) is Literal)
        choices = tuple(choice for literal in literals for choice in get_args(literal))
        is_list = any(get_origin(part) is tuple for part in parts)
        inner = (part for part in parts if isinstance(part, type) and issubclass(part, Value))
        part = None if is_list else next(inner, None)
        found.append(
            Field(
                field.name, declared[0], field.default, part is Distribution, is_list, choices, part
            )
        )
    return tuple(found)


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for part in get_args(annotation):
        yield from _parts(part)


def fields_in_use(value: Value, without: str = "") -> Iterator[tuple[Field, Any]]:
    """Each field that differs from its default, in the value and in its parts, with its content."""
    for field in fields_of(type(value)):
        content = getattr(value, field.key)
        if content is not field.default and field.key != without and content != field.default:
            yield field, content
            if field.declared.dimension is Dimension.PARTS:
                for part in content if isinstance(content, tuple) else (content,):
                    yield from fields_in_use(part)


def features_of(value: Value, whose: str, without: str = "") -> dict[str, str]:
    """What a method must cover to be right about the value, each with its place in words.

    A feature is a field that is set, such as "breakdowns", or a choice, such as "discipline=gated".
    """
    found: dict[str, str] = {}
    for field, content in fields_in_use(value, without):
        label = field.declared.label
        if field.declared.affects_waits and field.choices:
            found[f"{field.key}={content}"] = f'the {label} "{content}", which {whose} has'
        elif field.declared.affects_waits and not field.is_required:
            found[field.key] = f"{label}, which {whose} has"
    return found
