import re
from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QScrollBar,
    QWidget,
)

from pollgui.basics.numbers import use_decimal_mark
from pollgui.gui.dialogs.help_dialog import HelpDialog
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from tests.gui.driver import CTRL, Key, dialog, press


def test_the_layout_is_remembered(launch):
    first = launch()
    first.window.across.setSizes([500, 760])
    sizes = first.window.across.sizes()
    first.tab("Formula")
    first.window.close()
    second = launch().window
    assert second.across.sizes() == pytest.approx(sizes, abs=40)
    assert second.tabs.tabText(second.tabs.currentIndex()) == "Formula"


def test_help_is_offline(user):
    press(Key.Key_F1)
    helper = dialog(HelpDialog)
    assert "Fit helper" in helper.guide.toPlainText()
    assert "variance divided by its squared mean" in helper.glossary.toPlainText()
    helper.close()


def test_a_decimal_comma_is_shown_typed_and_copied(launch, request):
    use_decimal_mark(",")
    request.addfinalizer(lambda: use_decimal_mark("."))
    user = launch()
    assert user.result("Paper's formula") == ["11,36", "9,431", "6,753"]
    user.enter(0, "service mean", "1,125")
    assert user.system.queues[0].service.mean == 1.125
    user.enter(1, "service mean", "1.200")
    assert "could mean 1,2 or 1200" in user.banner
    press(Key.Key_Escape)
    user.select(0, "service mean")
    press(Key.Key_C, CTRL)
    assert QApplication.clipboard().text() == "1,125"


def repeated_mnemonics(texts):
    letters = Counter(
        m.lower() for text in texts for m in re.findall(r"&(\w)", text.replace("&&", ""))
    )
    return [letter for letter, count in letters.items() if count > 1]


def assert_usable(window, menu_titles=()):
    shown = [w for w in window.findChildren(QWidget) if w.isVisible() and w.window() is window]
    kinds = QAbstractItemView, QAbstractSlider, QComboBox, QLineEdit, QPlainTextEdit
    for widget in shown:
        part = isinstance(widget, QHeaderView | QScrollBar) or isinstance(
            widget.parent(), QComboBox
        )
        if isinstance(widget, kinds) and not part:
            assert widget.accessibleName(), widget
            assert widget.focusPolicy() & Qt.FocusPolicy.TabFocus, widget
    texts = [w.text() for w in shown if isinstance(w, QAbstractButton | QLabel)]
    assert repeated_mnemonics([*texts, *menu_titles]) == []
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 680


def test_the_window_is_named_reachable_and_fits_a_small_screen(user):
    for at in range(user.window.tabs.count()):
        user.tab(user.window.tabs.tabText(at))
        assert_usable(user.window, [entry.text() for entry in user.window.menuBar().actions()])
    for menu in user.window.findChildren(QMenu):
        assert repeated_mnemonics(entry.text() for entry in menu.actions()) == [], menu.title()


@pytest.mark.parametrize(
    "path",
    [
        ("Edit", "Fit helper"),
        ("Edit", "Server"),
        ("Scenario", "Compare"),
        ("Decide", "What if"),
        ("Decide", "What matters"),
        ("Decide", "Optimise"),
        ("Tools", "Simulation settings"),
        ("Tools", "The paper's study"),
    ],
    ids=" ".join,
)
def test_so_is_every_dialog_and_escape_closes_it(user, path):
    user.menu(*path)
    opened = dialog(ToolDialog)
    assert_usable(opened)
    closed = []
    opened.finished.connect(closed.append)
    press(Key.Key_Escape)
    assert closed == [0]
