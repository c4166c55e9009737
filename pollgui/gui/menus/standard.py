"""The Edit, View and Help menus."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QWidget

from pollgui import __version__
from pollgui.basics.release import BIBTEX, CITATION, PAPER_AUTHORS
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.views.sheet import CopyingTable
from pollgui.gui.views.tab_set import MOST_TABS, TabSet
from pollgui.gui.views.unit_menu import ask_time_unit, fill_unit_menu
from pollgui.gui.widgets import theme
from pollgui.gui.widgets.builders import action, fill, undo_actions
from pollgui.presentation.display import RESULTS

_Keys = QKeySequence.StandardKey


def edit_menu(window: QWidget, stack: QUndoStack, pane: QueuePane) -> QMenu:
    def copy() -> None:
        focused = QApplication.focusWidget()
        (focused if isinstance(focused, CopyingTable) else pane.table).copy()

    return fill(
        QMenu("&Edit", window),
        *undo_actions(window, stack, pane.commit_edit),
        None,
        action(window, "&Copy", copy, _Keys.Copy),
        action(window, "Pa&ste", pane.table.paste, _Keys.Paste),
        None,
        *pane.row_actions,
        pane.discipline_menu,
        None,
        pane.fit_action,
        pane.server_action,
        action(
            window,
            "Project's &time unit…",
            partial(ask_time_unit, window, pane.model.document),
            ready=pane.commit_edit,
        ),
    )


def _table_entries(window: QWidget, pane: QueuePane) -> list[QAction | QMenu]:
    table, document = pane.table, pane.model.document
    results = QMenu("Unit of the &results", window)
    results.aboutToShow.connect(lambda: fill_unit_menu(results, document, RESULTS, window))
    return [
        action(window, "&Plant view", partial(pane.show_view, "plant"), "Ctrl+Shift+P"),
        action(window, "T&imes view", partial(pane.show_view, "times"), "Ctrl+Shift+T"),
        action(
            window,
            "&Unit of this column…",
            lambda: table.choose_unit(table.currentIndex().column()),
            "Ctrl+U",
        ),
        results,
    ]


def _tab_entries(window: QWidget, tabs: TabSet) -> list[QAction]:
    entries = [
        action(window, "", partial(tabs.setCurrentIndex, at), f"Ctrl+{at + 1}")
        for at in range(MOST_TABS)
    ]

    def follow_tabs() -> None:
        for at, entry in enumerate(entries):
            entry.setText(tabs.tabText(at))
            entry.setVisible(at < tabs.count())

    tabs.arranged.connect(follow_tabs)
    follow_tabs()
    return entries


def view_menu(window: QWidget, tabs: TabSet, pane: QueuePane, panes: list[QWidget]) -> QMenu:
    themes, group = QMenu("&Theme", window), QActionGroup(window)
    for name in theme.THEMES:
        choice = group.addAction(action(window, f"&{name}", partial(theme.apply, name)))
        choice.setCheckable(True)
        choice.setChecked(name == theme.current())
        themes.addAction(choice)

    def next_pane() -> None:
        focused = [at for at, each in enumerate(panes) if each.hasFocus()]
        panes[(focused[0] + 1) % len(panes) if focused else 0].setFocus()

    return fill(
        QMenu("&View", window),
        *_table_entries(window, pane),
        None,
        *_tab_entries(window, tabs),
        None,
        action(window, "&Next pane", next_pane, "F6"),
        themes,
    )


def _show_citation(window: QWidget) -> None:
    text = (
        f"For the closed form, please cite:\n\n{CITATION}\n\nSay that you used Pollgui "
        f"{__version__}, and give the seed of any simulated figure. Exported results carry both."
    )
    box = QMessageBox(QMessageBox.Icon.NoIcon, "How to cite", text, parent=window)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    copy = box.addButton("Copy as &BibTeX", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(BIBTEX))
    box.addButton(QMessageBox.StandardButton.Close)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def help_menu(window: QWidget) -> QMenu:
    about = (
        f"<h3>Pollgui {__version__}</h3><p>Waiting times in polling systems.</p>"
        f"<p>Built around the closed form of {PAPER_AUTHORS}.</p>"
    )

    def show(page: int) -> None:
        from pollgui.gui.dialogs.help_dialog import HelpDialog

        HelpDialog(window, page).show()

    return fill(
        QMenu("&Help", window),
        action(window, "&Guide", partial(show, 0), "F1"),
        action(window, "G&lossary", partial(show, 1)),
        None,
        action(window, "How to &cite", partial(_show_citation, window)),
        action(window, "&About Pollgui", lambda: QMessageBox.about(window, "About Pollgui", about)),
    )
