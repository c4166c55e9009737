"""Short ways to make actions and small widgets."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QFont, QIcon, QKeySequence, QUndoStack
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QMenu, QPushButton, QWidget

from pollgui.gui.widgets.field import take_in_typing
from pollgui.gui.widgets.tooltips import tip
from pollgui.locations import RESOURCES

SAVE = "save"
"""The object name of the action that saves the project."""


def bold() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


def icon(name: str) -> QIcon:
    return QIcon(str(RESOURCES / "icons" / f"{name}.svg"))


def action(
    parent: QObject,
    text: str,
    run: Callable[[], object],
    shortcut: QKeySequence.StandardKey | str | None = None,
    hint: str = "",
    icon_name: str = "",
    ready: Callable[[], bool] = lambda: True,
) -> QAction:
    """It runs only if `ready` agrees, which is where a cell still being edited is taken in."""
    made = QAction(text, parent)
    made.triggered.connect(lambda: ready() and run())
    if isinstance(shortcut, str):
        made.setShortcut(QKeySequence(shortcut))
    elif shortcut is not None:
        made.setShortcuts(shortcut)
    if hint:
        keys = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(tip(f"{hint} ({keys})" if keys else hint))
        made.setStatusTip(hint)
    if icon_name:
        made.setIcon(icon(icon_name))
    return made


def undo_actions(
    parent: QObject, stack: QUndoStack, commit_edit: Callable[[], bool]
) -> list[QAction]:
    """A cell that is being edited is taken in first, so that it is the step that is undone."""
    undo, redo = stack.createUndoAction(parent, "&Undo"), stack.createRedoAction(parent, "&Redo")
    undo.triggered.disconnect()
    undo.triggered.connect(lambda: commit_edit())
    undo.triggered.connect(stack.undo)
    undo.setShortcuts(QKeySequence.StandardKey.Undo)
    usual = {keys.toString() for keys in QKeySequence.keyBindings(QKeySequence.StandardKey.Redo)}
    redo.setShortcuts([QKeySequence(keys) for keys in sorted(usual | {"Ctrl+Y"})])
    undo.setIcon(icon("undo"))
    redo.setIcon(icon("redo"))
    return [undo, redo]


def fill(menu: QMenu, *entries: QAction | QMenu | None) -> QMenu:
    """Add actions and submenus; None is a separator."""
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, QMenu):
            menu.addMenu(entry)
        else:
            menu.addAction(entry)
    return menu


def without_mnemonic(text: str) -> str:
    """A user's text for a menu or a button, where & would underline the next letter."""
    return text.replace("&", "&&")


def plain_label(text: str = "", wrap: bool = True) -> QLabel:
    """A label that never reads its text as HTML."""
    label = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def label_for(widget: QWidget, text: str) -> QLabel:
    label = QLabel(text)
    label.setBuddy(widget)
    label.setToolTip(widget.toolTip())
    if not widget.accessibleName():
        widget.setAccessibleName(text.replace("&", ""))
    return label


def button(text: str, run: Callable[[], object], hint: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.clicked.connect(lambda: take_in_typing(made))
    made.clicked.connect(lambda: run())
    if hint:
        made.setToolTip(tip(hint))
    return made


def combo(name: str, choices: Iterable[tuple[str, object]] = ()) -> QComboBox:
    """A drop-down list of (text, value)."""
    box = QComboBox()
    box.setAccessibleName(name)
    for text, value in choices:
        box.addItem(text, value)
    return box


def narrow(box: QComboBox, characters: int) -> QComboBox:
    """Keep a list of users' names from growing with the longest of them."""
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(characters)
    return box


def row(*widgets: QWidget | None) -> QHBoxLayout:
    """Widgets side by side; None is stretchable space."""
    layout = QHBoxLayout()
    for widget in widgets:
        if widget is None:
            layout.addStretch(1)
        else:
            layout.addWidget(widget)
    return layout
