"""The Edit, View and Help menus."""

from functools import partial

from PySide6.QtGui import QActionGroup, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox, QTabWidget, QWidget

from pollgui import __version__
from pollgui.gui import theme
from pollgui.gui.actions import action, fill, undo_actions
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.views.sheet import CopyingTable

_Keys = QKeySequence.StandardKey


def edit_menu(window: QWidget, stack: QUndoStack, pane: QueuePane) -> QMenu:
    def copy() -> None:
        focused = QApplication.focusWidget()
        (focused if isinstance(focused, CopyingTable) else pane.table).copy()

    return fill(
        QMenu("&Edit", window),
        *undo_actions(window, stack),
        None,
        action(window, "&Copy", copy, _Keys.Copy),
        action(window, "Pa&ste", pane.table.paste, _Keys.Paste),
        None,
        *pane.row_actions,
        pane.discipline_menu,
        None,
        pane.fit_action,
        pane.route_action,
    )


def view_menu(window: QWidget, tabs: QTabWidget, panes: list[QWidget]) -> QMenu:
    themes, group = QMenu("&Theme", window), QActionGroup(window)
    for name in theme.THEMES:
        choice = group.addAction(action(window, f"&{name}", partial(theme.apply, name)))
        choice.setCheckable(True)
        choice.setChecked(name == theme.current())
        themes.addAction(choice)

    def next_pane() -> None:
        focused = [at for at, pane in enumerate(panes) if pane.hasFocus()]
        panes[(focused[0] + 1) % len(panes) if focused else 0].setFocus()

    return fill(
        QMenu("&View", window),
        *(
            action(window, tabs.tabText(at), partial(tabs.setCurrentIndex, at), f"Ctrl+{at + 1}")
            for at in range(tabs.count())
        ),
        None,
        action(window, "&Next pane", next_pane, "F6"),
        themes,
    )


def help_menu(window: QWidget) -> QMenu:
    about = (
        f"<h3>Pollgui {__version__}</h3><p>Waiting times in polling systems.</p>"
        "<p>Built around the closed form of M.A.A. Boon, E.M.M. Winands, I.J.B.F. Adan and "
        "A.C.C. van Wijk, <i>Closed-form waiting time approximations for polling systems</i>, "
        "Performance Evaluation, 2011.</p>"
    )

    def show(page: int) -> None:
        from pollgui.gui.dialogs.help_dialog import HelpDialog

        HelpDialog(window, page).show()

    return fill(
        QMenu("&Help", window),
        action(window, "&Guide", partial(show, 0), "F1"),
        action(window, "G&lossary", partial(show, 1)),
        None,
        action(window, "&About Pollgui", lambda: QMessageBox.about(window, "About Pollgui", about)),
    )
