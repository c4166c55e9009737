"""What an import is unsure of, as questions. Each answer is a flag, in the window too."""

import re
import shlex
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, cast

from pollgui.basics.errors import Ambiguous, InputError, quoted
from pollgui.basics.numbers import brief
from pollgui.importing.words.roles import KINDS, TableKind, label_of
from pollgui.model.calendar_text import EXAMPLE
from pollgui.model.history import History

Flag = Literal[
    "kind", "where", "map", "unit", "set", "calendar", "time-unit", "leave-out-gaps", "accept",
    "decimal", "date-order", "clock", "encoding", "timestamps",
]  # fmt: skip

_MOST_LOADS_SHOWN = 3


class Answer(NamedTuple):
    label: str
    flag: Flag
    value: str = ""
    example: str = ""
    """For an answer that the user types: what may follow the value."""
    needs_column: bool = False
    """Whether it stands for one answer for each column that could have the role."""
    loads: tuple[float, ...] = ()
    """Of the machines, with this answer. It is empty until the answer has been tried."""

    @property
    def as_flag(self) -> str:
        text = self.value + self.example
        is_risky = re.search(r'["`\\]|[$!][\w({]', text)
        written = shlex.quote(text) if is_risky or re.fullmatch(r"[\w-]+", text) else f'"{text}"'
        return f"--{self.flag} {written}" if text else f"--{self.flag}"

    @property
    def outcome(self) -> str:
        shown = [brief(load, 3) for load in self.loads[:_MOST_LOADS_SHOWN]]
        more = ", …" if len(self.loads) > len(shown) else ""
        return f"load{'s' if shown[1:] else ''} {', '.join(shown)}{more}" if shown else ""


@dataclass(frozen=True)
class Doubt:
    """If the import went on, the first answer is the one that it took."""

    topic: str
    text: str
    answers: tuple[Answer, ...]

    @property
    def with_flags(self) -> str:
        def offered(answer: Answer) -> str:
            is_plain = answer.flag in ("map", "unit") and not answer.value.endswith("=")
            label = "for example" if answer.example else "" if is_plain else answer.label
            about = "; ".join(filter(None, [label, answer.outcome]))
            return f"{answer.as_flag} ({about})" if about else answer.as_flag

        flags = " or ".join(map(offered, {a.as_flag: a for a in self.answers}.values()))
        return f"{self.text} Settle it with {flags}." if flags else self.text


def question(topic: str, text: str, *others: Answer, taken: Answer | None = None) -> Doubt:
    return Doubt(topic, text, (taken or Answer("as read", "accept", topic), *others))


class Unsettled(InputError):
    """The import cannot go on without an answer."""

    def __init__(self, text: str, *answers: Answer) -> None:
        super().__init__(text)
        self.answers = answers

    @property
    def doubt(self) -> Doubt:
        """With any place that was put before the message."""
        return Doubt("", str(self), self.answers)


@dataclass
class Account:
    """What an import has to tell: notes on what it did, and doubts that may change the model."""

    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def note(self, *texts: str) -> None:
        self.notes += [text for text in texts if text not in self.notes]

    def ask(self, topic: str, text: str, *others: Answer, taken: Answer | None = None) -> None:
        """Programs name the topic after --accept, so it must never change."""
        if (doubt := question(topic, text, *others, taken=taken)) not in self.doubts:
            self.doubts.append(doubt)

    def ask_unit(self, text: str, header: str, unit: str, others: Iterable[str], per: bool) -> None:
        answers = [
            Answer(f"{'per' if per else 'in'} {each}", "unit", f"{header}={each}")
            for each in dict.fromkeys([unit, *others])
        ]
        self.ask(f"unit of {header}", text, *answers[1:], taken=answers[0])

    def keeping(self, read: Callable[[], History | None]) -> History | None:
        """A model needs no history, so one that cannot be kept is only a doubt."""
        try:
            return read()
        except InputError as error:
            self.ask("history", f"Nothing was kept for a replay: {error}.")
            return None

    def add(self, other: "Account") -> None:
        self.note(*other.notes)
        self.doubts += [doubt for doubt in other.doubts if doubt not in self.doubts]


def as_role(role: str, header: str) -> Answer:
    return Answer(f"{quoted(header)} is the {label_of(role)}", "map", f"{role}={header}")


def any_column(role: str) -> Answer:
    return Answer("", "map", role, needs_column=True)


def without(role: str, label: str = "") -> Answer:
    return Answer(label or f"no column gives the {label_of(role)}", "map", f"{role}=")


def for_all(role: str, example: str) -> Answer:
    return Answer(f"the {label_of(role)} for all products", "set", f"{role}=", example)


def as_kind(kind: TableKind, table: str = "") -> Answer:
    label = f"{table} is not needed" if kind == "unused" else f"a row is {KINDS[kind]}"
    return Answer(label, "kind", f"{table}={kind}" if table else kind)


def answers_to(error: Ambiguous) -> tuple[Answer, ...]:
    flag = cast(Flag, error.option.replace("_", "-"))
    return tuple(Answer(label, flag, value) for value, label in error.choices.items())


OWN_HOURS = Answer("your working hours", "calendar", example=EXAMPLE)
