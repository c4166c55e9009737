"""Plays a user who knows the right model, and answers the import's questions one at a time."""

import json
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from pollgui.basics.errors import Ambiguous, InputError
from pollgui.files.tables.options import ReadOptions
from pollgui.importing.answers import READING_FLAGS, with_answer
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Answer, Doubt, Unsettled, answers_to
from pollgui.importing.cutting.sheets import read_sheets
from pollgui.importing.importer import import_sheets
from pollgui.importing.rows.stacking import stacked

CASES = Path(__file__).parent / "cases"
MOST_ANSWERS = 3
BESIDE_THE_LOAD = ("changeovers", "arrivals")


class Attempt(NamedTuple):
    imported: object
    doubts: list
    refusal: str = ""


@cache
def _sheets(paths, options):
    return stacked(read_sheets(paths, options))


class Case:
    """`given` and `calendar` are what the files lack. They are supplied from the start."""

    def __init__(self, folder):
        self.expected = json.loads((folder / "expected.json").read_text("utf-8"))
        self.paths = tuple(folder / name for name in self.expected["files"])
        self.is_usable = self.expected["usable"]
        given = (self.expected.get("given") or {}).items()
        self.given = [Answer("", "set", f"{role}={value}") for role, value in given]
        if calendar := self.expected.get("calendar"):
            self.given.append(Answer("", "calendar", calendar))

    def attempt(self, answers=()):
        reading = {a.flag.replace("-", "_"): a.value for a in answers if a.flag in READING_FLAGS}
        try:
            sheets, choices = _sheets(self.paths, replace(ReadOptions(), **reading)), Choices()
            for answer in (*self.given, *answers):
                if answer.flag not in READING_FLAGS:
                    choices = with_answer(choices, answer, sheets)
            imported = import_sheets(sheets, choices, checks_waits=False)
        except Ambiguous as error:
            return Attempt(None, [Doubt("", str(error), answers_to(error))], str(error))
        except InputError as error:
            return Attempt(None, [error.doubt] if isinstance(error, Unsettled) else [], str(error))
        return Attempt(imported, imported.doubts)

    @cached_property
    def first(self):
        return self.attempt()

    def is_right(self, attempt):
        """The same machines, each with its load and its number of products."""
        if attempt.imported is None or not self.is_usable:
            return False
        made = sorted((system.load, len(system.queues)) for system in attempt.imported.systems)
        tolerance = self.expected.get("tolerance", 0.1)
        for machines in (self.expected["machines"], *self.expected.get("also", ())):
            wanted = [(machine["load"], machine["products"]) for machine in machines]
            for load, count in made if len(made) == len(wanted) else ():
                fitting = [
                    (own, products)
                    for own, products in sorted(wanted)
                    if abs(load / own - 1) <= tolerance and abs(count - products) <= 0.1 * products
                ]
                wanted.remove(fitting[0]) if fitting else None
            if not wanted:
                return True
        return False

    def is_wrong_in_silence(self):
        """Whether --strict would let a wrong model through, once the changeovers were given."""
        doubts = [doubt for doubt in self.first.doubts if doubt.topic not in BESIDE_THE_LOAD]
        return bool(self.first.imported) and not doubts and not self.is_right(self.first)

    def answers_needed(self):
        """The fewest that give the right model, or None. A confirmation counts as an answer."""
        paths = [((), self.first)]
        for answers, attempt in paths if self.is_usable else ():
            if self.is_right(attempt):
                return answers
            if attempt.doubts and len(answers) < MOST_ANSWERS:
                clicked = (answer for answer in attempt.doubts[0].answers if not answer.example)
                paths += [((*answers, each), self.attempt((*answers, each))) for each in clicked]
        return None
