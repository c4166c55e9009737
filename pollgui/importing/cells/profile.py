"""What a column looks like, by its heading and a sample of its cells."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Literal
from weakref import WeakKeyDictionary

from pollgui.files.tables.kinds import is_missing, kind_of, plain
from pollgui.files.tables.table import RawTable
from pollgui.importing.cells.instants import CLOCK_RANGE, PACKED_DATE
from pollgui.importing.cells.periods import is_numbered_date, nearly_all, period_of_labels
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.vocabulary import words_of
from pollgui.model.calendar import DAYS
from pollgui.model.calendar_text import parse_days

Form = Literal["stamp", "day", "clock", "amount", "text"]
"""A stamp is a date with a time of day, and a clock is a time of day alone."""

_CLOCK = re.compile(r"(?i)([0-3]?\d:|\d\dh)[0-5]\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\.?| uhr)?")
_DAY_NUMBER = re.compile(r"[3-5]\d{4}([.,]0+)?")  # A spreadsheet counts days from 1900.
_NO_PRODUCT_WORD = re.compile(r"name|nom|naam|nombre|produ[ck](tion|cion|tie|tiv)\w*")
_NAMING = {"name", "label", "identifier", "family", "phase"}
_OTHER_THINGS = {"party", "place", "discipline", "unit", "weekday", "period", "downtime", "scrap"}


class Profile:
    def __init__(self, table: RawTable, at: int) -> None:
        self.at, self.header, self.kind = at, table.headers[at], table.kinds[at]
        self.heading, self._column = read_heading(self.header), table.columns[at]
        self._columns = table.columns
        # A station is a queue to a researcher, and a machine where there are products too.
        others = (
            read_heading(header) for header in table.headers if "station" not in header.lower()
        )
        self._is_a_workstation = "station" in self.heading.words and any(
            "name" in other.concepts for other in others
        )
        self._is_source = table.has_sources and at == len(table.headers) - 1
        self.concepts = self.heading.concepts | ({"machine"} if self._is_a_workstation else set())

    @cached_property
    def row_cells(self) -> list[str]:
        """Every column's are from the same rows."""
        return [plain(cell) for cell in self._column.sample()]

    @cached_property
    def cells(self) -> list[str]:
        return [cell for cell in self.row_cells if cell]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @property
    def variety(self) -> float:
        return len(self.distinct) / max(len(self.cells), 1)

    @cached_property
    def form(self) -> Form:
        cells = [cell for cell in self.cells[:200] if not is_missing(cell)]
        if self.kind == "number":
            is_dated = "date" in self.concepts and all(map(_DAY_NUMBER.fullmatch, cells))
            is_packed = self.concepts & {"date", "period"} and all(
                map(PACKED_DATE.fullmatch, cells)
            )
            return "day" if is_dated or is_packed else "amount"
        if self.kind not in ("date", "duration"):
            return "clock" if cells and all(map(CLOCK_RANGE.fullmatch, cells)) else "text"
        if 2 * sum(bool(_CLOCK.fullmatch(cell)) for cell in cells) > len(cells):
            return "clock"
        if self.kind == "duration":
            return "amount"
        times = (re.sub(r"(?<![:\d])0?0:00(:00)?", "", cell) for cell in cells)
        return "stamp" if any(re.search(r"\d[:h]\d\d|\d{8}.\d{4}", t) for t in times) else "day"

    @cached_property
    def period(self) -> str | None:
        """If its cells number or name weeks, months or the like."""
        heading, concepts = self.heading, self.concepts
        if self.form not in ("amount", "text") or self.has_fractions or self.kind == "duration":
            return None
        if not (concepts or heading.time) and (part := self._part_of_a_date()):
            return part
        is_figure = concepts & {"demand", "quantity", "per", "size", "time", "weekday", "other"}
        is_named = concepts & {"date", "period"} or heading.words[-1:] == ("months",)
        is_named = is_named or read_heading("".join(heading.words[-1:])).time == "year"
        is_named = is_named and not is_figure and len(heading.words) <= 3
        is_named = is_named and "wheel" not in heading.words
        if is_figure or (concepts & _NAMING and not is_named):
            return None
        own = period_of_labels(self.cells[:200], heading.time if is_named else None)
        is_numbered = nearly_all(re.search(r"\d", cell) for cell in self.cells[:200])
        if own or not (is_named and is_numbered and self.cells):
            return own
        return "quarter" if heading.words[:2] == ("3", "months") else heading.time or "period"

    def _part_of_a_date(self) -> str | None:
        """By the values alone, under a heading that is not understood."""
        for part, before, after in (("year", 0, 2), ("month", 1, 1), ("day", 2, 1)):
            columns = self._columns[max(self.at - before, 0) : self.at + after]
            if len(columns) == before + after and self.kind == "number":
                cells = [column.sample() for column in columns]
                is_monthly = len(set(zip(*cells[:2], strict=True))) == len(cells[0])
                if is_numbered_date(*cells) and not (part == "day" and is_monthly):
                    return part
        return None

    @cached_property
    def has_fractions(self) -> bool:
        fractions = (re.search(r"[.,]\d*[1-9]", cell) for cell in self.cells)
        return self.kind == "number" and any(fractions)

    @cached_property
    def is_yes_or_no(self) -> bool:
        answers = words_of("answers")
        is_few = 0 < len(self.distinct) <= 2 and min(map(len, self.distinct)) > 1
        return is_few and all(answers.of_word(c.casefold()) in ("yes", "no") for c in self.distinct)

    @cached_property
    def names_a_product(self) -> bool:
        """A "Customer name" does not, and nor does "Production"."""
        words = [word for word in self.heading.words if not _NO_PRODUCT_WORD.fullmatch(word)]
        is_named = "name" in words_of("concepts").in_words(words)
        return is_named and not (self._is_a_workstation or "earnings" in self.concepts)

    @property
    def names_a_machine(self) -> bool:
        is_other = self.names_a_product or self.heading.noun == "order" or self.has_fractions
        is_figure = self.concepts & {
            "speed",
            "time",
            "rate",
            "other",
            "party",
            "availability",
            "family",
        }
        is_count = "line" in self.heading.words[-2:] or not self._is_only({"machine"})
        is_line_number = is_count and all(kind_of(cell) != "text" for cell in self.distinct)
        is_plain = self.heading.shape == "plain" and self.form in ("text", "amount")
        return (
            "machine" in self.concepts
            and is_plain
            and not (is_other or is_figure or is_line_number)
        )

    def _is_only(self, concepts: set[str]) -> bool:
        """Numbers are labels under "Part no", and counts under "Good parts" or "Product A"."""
        meanings = [words_of("concepts").in_words([word]) for word in self.heading.words]
        is_plural = bool(self.heading.noun) and self.heading.words[-1].endswith("s")
        is_coded = self.concepts & {"identifier", "family"} and self.concepts & concepts
        return not is_plural and bool(is_coded or all(own & concepts for own in meanings))

    def as_a_name(self) -> Iterator[str]:
        """Its clues; none if it cannot name products."""
        concepts, is_text = self.concepts, self.kind == "text"
        is_figure = self.heading.shape != "plain" or concepts & _FIGURES or self.has_fractions
        if (
            not self.cells
            or self.form not in ("text", "amount")
            or self.is_yes_or_no
            or self._is_source
        ):
            return
        if not is_text and (is_figure or not self._is_only(_NAMING)):
            return
        if len(self.distinct) <= len(DAYS) and all(map(_is_a_weekday, self.distinct)):
            return
        is_order = self.heading.noun == "order" and (self.variety > 0.3 or "identifier" in concepts)
        is_other = concepts & {*_OTHER_THINGS, "earnings"} or is_order
        clues = {
            "is text": is_text,
            "names a product": self.names_a_product,
            "is named": concepts & _NAMING,
            "is called name": self.heading.words == ("name",),
            "names another thing": is_other and not self.names_a_product,
            "is a bare number": not is_text and not self.names_a_product,
            "seldom repeats": self.variety > 0.6,
            "may seldom repeat": 0.6 < self.variety < 1 and self.names_a_product,
            "never varies": len(self.distinct) == 1,
        }
        yield from (clue for clue, holds in clues.items() if holds)
        yield from concepts & {"family", "machine"}


_FIGURES = {
    "production",
    "demand",
    "quantity",
    "size",
    "speed",
    "time",
    "setup",
    "rate",
    "lanes",
    "parallel",
}
_known: WeakKeyDictionary[RawTable, list[Profile]] = WeakKeyDictionary()


def _is_a_weekday(text: str) -> bool:
    return len(text) > 2 and len(parse_days(text)) == 1


def profiles_of(table: RawTable) -> list[Profile]:
    if table not in _known:
        _known[table] = [Profile(table, at) for at in range(len(table.headers))]
    return _known[table]
