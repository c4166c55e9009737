"""The clipboard as a block of cells, read by the same reader as a file."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from pollgui.basics.errors import quoted
from pollgui.basics.numbers import is_foreign, read_with_mark
from pollgui.files.tables import delimited
from pollgui.files.tables.amounts import MARKS, decimal_question, evident_mark, is_doubtful
from pollgui.gui.item_models.cells import editable_text
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.prompts import Button

Texts = Mapping[tuple[int, int], str]
"""By (row, column)."""


def clipboard_block() -> list[list[str]]:
    text = QGuiApplication.clipboard().text()
    # One or two commas to a line are more likely part of a name than a table.
    tabular = "\t" not in text and (";" in text or text.partition("\n")[0].count(",") > 2)
    separator = delimited.guess_separator(text) if tabular else "\t"
    block = [row for rows, _ in delimited.chunks(text, separator) for row in rows]
    while block and not any(block[-1]):
        block.pop()
    # A blank line keeps its place, and in a single column it is an empty cell.
    blank = [""] if max(map(len, block), default=0) == 1 else []
    return [row if any(row) else blank for row in block]


def with_plain_numbers(parent: QWidget, texts: Texts, is_numeric: Callable[[int], bool]) -> Texts:
    """Settle numbers such as 1,234 by the others or by asking; nothing if the user cancels."""
    numbers = {at: text for at, text in texts.items() if is_numeric(at[1])}
    doubtful = {at: text for at, text in numbers.items() if is_doubtful(text)}
    mark = evident_mark(numbers.values())
    if mark is None and (example := next((t for t in doubtful.values() if is_foreign(t)), None)):
        question = decimal_question(quoted(example), example)
        buttons = {Button.Yes: "point", Button.No: "comma"}
        labels = {button: question.choices[name] for button, name in buttons.items()}
        answer = prompts.ask(
            parent, f"{question}. Which is it?", labels | {Button.Cancel: "Cancel"}
        )
        if answer == Button.Cancel:
            return {}
        mark = MARKS[buttons[answer]]
    settled = {
        at: editable_text(read_with_mark(t, mark or t.strip()[-4])) for at, t in doubtful.items()
    }
    return {**texts, **settled}
