"""Drives the window as a user does: with clicks and keys."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QPushButton

from pollgui.gui.dialogs.tool_dialog import ToolDialog

Key = Qt.Key
CTRL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
ALT = Qt.KeyboardModifier.AltModifier
NONE = Qt.KeyboardModifier.NoModifier
LEFT = Qt.MouseButton.LeftButton


def press(key, modifiers=NONE):
    QTest.keyClick(QApplication.focusWidget(), key, modifiers)
    QApplication.processEvents()


def type_text(text):
    for character in text:
        QTest.keyClicks(QApplication.focusWidget(), character)


def choosing(text):
    """An answer to a dialog with one drop-down list."""

    def choose(dialog):
        dialog.setTextValue(text)
        click_button(dialog, "OK")

    return choose


def click(widget):
    QTest.mouseClick(widget, LEFT, NONE, QPoint(10, widget.height() // 2))
    QApplication.processEvents()


def click_button(parent, text):
    buttons = parent.findChildren(QPushButton)
    click(next(b for b in buttons if b.text().replace("&", "") == text and b.isVisible()))


def answer(preview, start):
    """Click an answer to the import's question, once it is offered."""

    def offered():
        buttons = (b for b in preview.question.buttons if b.isEnabled() and b.isVisible())
        return next((button for button in buttons if button.text().startswith(start)), None)

    wait_until(offered, 20)
    click(offered())


def click_cell(table, row, column, modifiers=NONE):
    index = table.model().index(row, column)
    table.scrollTo(index)
    table.setFocus()
    QTest.mouseClick(table.viewport(), LEFT, modifiers, table.visualRect(index).center())


def fill_in(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Key.Key_Tab)


def pick(box, text):
    """Choose from a drop-down list with the keyboard."""
    wanted = box.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert wanted >= 0, text
    for _ in range(box.count()):
        if box.currentIndex() != wanted:
            QTest.keyClick(box, Key.Key_Down if box.currentIndex() < wanted else Key.Key_Up)
    QApplication.processEvents()


def column(table, title):
    """The texts shown in the first column whose heading starts with the title."""
    model = table.model()
    titles = [
        model.headerData(at, Qt.Orientation.Horizontal, 0) for at in range(model.columnCount())
    ]
    at = next(at for at, text in enumerate(titles) if text.replace("\n", " ").startswith(title))
    return [model.index(row, at).data() for row in range(model.rowCount())]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        QApplication.processEvents()
        time.sleep(0.003)  # QTest.qWait would keep the GIL from worker threads


def activate(window):
    window.activateWindow()
    wait_until(lambda: QApplication.activeWindow() is window, 10)


@contextmanager
def answering(*answers):
    """Answer the modal dialogs that open inside: with a path, a button's text or a function."""
    pending, errors = list(answers), []

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, ToolDialog):  # those do not block the test
            return
        try:
            given = pending.pop(0)
            if callable(given):
                given(dialog)
            elif isinstance(given, str):
                click_button(dialog, given)
            else:
                name = dialog.findChild(QLineEdit, "fileNameEdit")
                name.setText(str(given))
                QTest.keyClick(name, Key.Key_Return)
        except Exception as error:
            errors.append(error)
            dialog.reject()

    timer = QTimer(interval=10)
    timer.timeout.connect(answer)
    timer.start()
    try:
        yield
    finally:
        timer.stop()
    if errors:
        raise errors[0]
    assert not pending, "a dialog did not open"


def dialog(kind):
    """The open dialog of this class, once it is active."""
    wait_until(lambda: any(_is_open(w, kind) for w in QApplication.topLevelWidgets()), 20)
    found = next(w for w in QApplication.topLevelWidgets() if _is_open(w, kind))
    activate(found)
    return found


def _is_open(widget, kind):
    return isinstance(widget, kind) and widget.isVisible()


class User:
    def __init__(self, window):
        self.window = window
        self.table = window.queues.table

    @property
    def system(self):
        return self.window.document.system

    @property
    def banner(self):
        return self.window.banner.text() if self.window.banner.isVisible() else ""

    def result(self, title="Mean wait"):
        return column(self.window.results.grid, title)

    def simulated(self):
        wait_until(lambda: self.window.controller.checker.result)
        return self.window.controller.checker.result

    def select(self, row, key, modifiers=NONE):
        activate(self.window)
        click_cell(self.table, row, self.table.queues.column_of(key), modifiers)

    def enter(self, row, key, text):
        self.select(row, key)
        type_text(text)
        press(Key.Key_Return)

    def choose_unit(self, key, text, table=None):
        """Click a column's heading, and then an entry of its menu."""
        header = (table or self.table).horizontalHeader()
        at = key if table else self.table.queues.column_of(key)
        spot = QPoint(header.sectionViewportPosition(at) + 20, header.height() - 5)
        QTest.mouseClick(header.viewport(), LEFT, NONE, spot)
        menu = QApplication.activePopupWidget()
        entry = next(a for a in menu.actions() if a.text() == text)
        QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(entry).center())
        QApplication.processEvents()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        press(Key.Key_V, CTRL)

    def menu(self, *path):
        """Click through the menu bar."""
        menu = self.window.menuBar()
        for text in path:
            entry = next(a for a in menu.actions() if a.text().replace("&", "").startswith(text))
            QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(entry).center())
            menu = entry.menu()
            if menu:
                wait_until(menu.isVisible)
        QApplication.processEvents()

    def tab(self, title):
        tabs = self.window.tabs
        at = next(at for at in range(tabs.count()) if tabs.tabText(at) == title)
        QTest.mouseClick(tabs.tabBar(), LEFT, NONE, tabs.tabBar().tabRect(at).center())
        QApplication.processEvents()
        return tabs.currentWidget()
