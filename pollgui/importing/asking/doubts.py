"""What an import is unsure of, and how the user can settle it."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pollgui.basics.errors import InputError
from pollgui.model.calendar_text import EXAMPLE
from pollgui.model.history import History


@dataclass(frozen=True)
class Doubt:
    text: str
    flag: str = ""
    """What settles it on the command line."""
    control: str = ""
    """A sentence that says what settles it in the window."""

    @property
    def with_flag(self) -> str:
        return f"{self.text} Settle it with {self.flag}." if self.flag else self.text

    @property
    def with_control(self) -> str:
        return f"{self.text} {self.control}".strip()


class Unsettled(InputError):
    """The import cannot go on until the user settles a doubt."""

    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt.text)
        self.flag, self.control = doubt.flag, doubt.control

    @property
    def doubt(self) -> Doubt:
        """With any place that was put before the message."""
        return Doubt(str(self), self.flag, self.control)


@dataclass
class Account:
    """What an import has to tell: notes on what it did, and doubts that may change the model."""

    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def note(self, *texts: str) -> None:
        self.notes += [text for text in texts if text not in self.notes]

    def keeping(self, read: Callable[[], History]) -> History | None:
        """A model needs no history, so one that cannot be kept is only a doubt."""
        try:
            return read()
        except InputError as error:
            self.doubt(Doubt(f"Nothing was kept for a replay: {error}."))
            return None

    def doubt(self, doubt: Doubt) -> None:
        if doubt not in self.doubts:
            self.doubts.append(doubt)


def about_meaning(text: str, role: str = "ROLE", column: str = "COLUMN") -> Doubt:
    return Doubt(text, f'--map "{role}={column}"', "Choose the column's Meaning above.")


def about_unit(text: str, column: str) -> Doubt:
    return Doubt(text, f'--unit "{column}=UNIT"', "Choose the column's Unit above.")


def about_value(text: str, role: str, example: str) -> Doubt:
    control = f'Type it under "For all products", such as {example}.'
    return Doubt(text, f'--set "{role}={example}"', control)


def about_calendar(text: str) -> Doubt:
    return Doubt(text, f'--calendar "{EXAMPLE}"', 'Type the working hours under "Shifts".')
