"""Plain errors for a wrong argument to a public function."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from pollgui.basics.errors import InputError

Wanted = TypeVar("Wanted")
Given = TypeVar("Given")

if TYPE_CHECKING:

    class Kept(Generic[Wanted, Given]):
        """A field that takes the second type, such as any list, and keeps the first."""

        def __get__(self, value: object, kind: type | None = None) -> Wanted: ...
        def __set__(self, value: object, given: Given) -> None: ...

else:

    class Kept:
        def __class_getitem__(cls, types: tuple[type, type]) -> type:
            return types[0]


NONE: Any = None
EMPTY: Any = ()
"""These two are the defaults of `Kept` fields, for which a type checker takes no others."""


def expect(value: object, kind: type[Wanted], name: str) -> Wanted:
    if isinstance(value, kind):
        return value
    given, wanted = type(value).__name__, kind.__name__
    hints = {
        ("Project", "System"): "take one of its scenarios, such as project.scenarios[0]",
        ("System", "Project"): "wrap it as Project([system])",
        ("Result", "System"): "its system is result.system",
        ("Imported", "Project"): "its project is imported.project",
        ("Imported", "System"): "take imported.project.scenarios[0]",
    }
    is_path = isinstance(value, str | PurePath) and wanted in ("System", "Project")
    hint = "read a file with pollgui.load(path) first" if is_path else hints.get((given, wanted))
    problem = f"{name} must be a {wanted}, not {_with_article(given)}"
    raise InputError(f"{problem}; {hint}" if hint else problem)


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0].lower() in 'aeiou' else 'a'} {noun}"


def expect_all(values: object, kind: type[Wanted], name: str) -> tuple[Wanted, ...]:
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise InputError(
            f"{name} must be a list of {kind.__name__}s, not {_with_article(type(values).__name__)}"
        )
    return tuple(
        v if isinstance(v, kind) else expect(v, kind, f"each of the {name}") for v in values
    )
