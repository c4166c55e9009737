"""One open question of an import, with a button for each answer."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QGroupBox, QPushButton, QVBoxLayout, QWidget

from pollgui.basics.names import shortened
from pollgui.gui.widgets.builders import bold, button, label_for, plain_label, row, without_mnemonic
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import tip
from pollgui.importing.asking.doubts import Answer, Doubt

_COLUMNS = 3
_LONGEST_LABEL = 44


class QuestionPanel(QGroupBox):
    answered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.doubt: Doubt | None = None
        self.text, self._answers = plain_label(), QWidget()
        self.text.setFont(bold())
        self.buttons: list[QPushButton] = []
        self.fields: list[Field] = []
        self._layout = QVBoxLayout(self)
        self._layout.addWidget(self.text)
        self._layout.addWidget(self._answers)
        self.hide()

    def ask(self, doubt: Doubt | None, others: int = 0) -> None:
        """`others` are the questions that come after it."""
        self.doubt, had_focus = (
            doubt,
            self.isAncestorOf(self.window().focusWidget() or self.window()),
        )
        self.setVisible(doubt is not None)
        self.setEnabled(True)
        self._answers.hide()
        self._answers.deleteLater()
        self._answers, self.buttons, self.fields = QWidget(), [], []
        self._layout.addWidget(self._answers)
        if doubt is None:
            return
        more = f", and {others} more" if others else ""
        self.setTitle(f"A question{more}" if doubt.topic else "The import needs an answer")
        self.text.setText(doubt.text[:1].upper() + doubt.text[1:])
        grid = QGridLayout(self._answers)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, answer in enumerate(doubt.answers):
            place = divmod(at, _COLUMNS)
            if answer.example:
                grid.addLayout(row(*self._field_for(answer)), *place)
            else:
                grid.addWidget(self._button_for(answer, at == 0 and bool(doubt.topic)), *place)
        for column in range(_COLUMNS):
            grid.setColumnStretch(column, 1)
        if had_focus and (controls := [*self.buttons, *self.fields]):
            controls[0].setFocus(Qt.FocusReason.OtherFocusReason)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter gives an answer. It must not also press the button that ends the dialog."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif isinstance(focused := self.focusWidget(), QPushButton):
            focused.click()

    def show_loads(self, tried: Doubt, others: int) -> None:
        """Unless the user has begun to type an answer."""
        if not any(field.text() or field.hasFocus() for field in self.fields):
            self.ask(tried, others)

    def _button_for(self, answer: Answer, is_taken: bool) -> QPushButton:
        label = "that is right" if answer.label == "as read" else answer.label
        label = shortened(label, _LONGEST_LABEL)
        label = f"{'✓ ' if is_taken else ''}{label[:1].upper()}{label[1:]}"
        text = f"{label} ({answer.outcome})" if answer.outcome else label
        made = button(without_mnemonic(text), partial(self.answered.emit, answer))
        made.setToolTip(tip(f"{answer.label}. On the command line: {answer.as_flag}"))
        self.buttons.append(made)
        return made

    def _field_for(self, answer: Answer) -> tuple[QWidget, Field]:
        def take() -> None:
            if text := field.text().strip():
                self.answered.emit(answer._replace(example=text))

        field = Field(take, f"such as {answer.example}")
        self.fields.append(field)
        label = answer.label.removeprefix("the ").removesuffix(" for all products")
        return label_for(field, without_mnemonic(label.capitalize())), field
