"""Asks for files of orders, and reads them."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QInputDialog, QWidget

from pollgui.basics.errors import Ambiguous
from pollgui.files.tables.options import ReadOptions
from pollgui.gui.services.waiting import wait_for
from pollgui.gui.widgets import prompts
from pollgui.model.project import Project

if TYPE_CHECKING:
    from pollgui.importing.history_files import ReadHistory


def ask_for_orders(parent: QWidget, title: str, project: Project) -> "ReadHistory | None":
    """None if the user cancels. Raises InputError for files that cannot be used."""
    from pollgui.importing.history_files import read_history

    paths, options = prompts.tables_to_open(parent, title), ReadOptions()
    products = {name for system in project.scenarios for name in system.names}
    while paths:
        try:
            return wait_for(parent, "Reading", partial(read_history, paths, products, options))
        except Ambiguous as question:
            answers = {meaning: value for value, meaning in question.choices.items()}
            answer, accepted = QInputDialog.getItem(
                parent, title, f"{question}. It is:", list(answers), editable=False
            )
            if not accepted:
                break
            options = replace(options, **{question.option: answers[answer]})
    return None
