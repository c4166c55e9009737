"""A two-line table header, in which neighbouring columns share a heading."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionHeader


class GroupedHeader(QHeaderView):
    def __init__(self, groups: Callable[[], Sequence[str]]) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._groups = groups
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(20)
        self.sectionResized.connect(lambda: self.viewport().update())

    def sizeHint(self) -> QSize:
        hint = super().sizeHint()
        return QSize(hint.width(), 2 * hint.height())

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        groups = self._groups()
        if not groups[section]:
            super().paintSection(painter, rect, section)
            return
        half = rect.height() // 2
        painter.save()
        super().paintSection(painter, rect.adjusted(0, half, 0, 0), section)
        painter.restore()
        members = [at for at, group in enumerate(groups) if group == groups[section]]
        option = QStyleOptionHeader()
        self.initStyleOption(option)
        left = self.sectionViewportPosition(members[0])
        option.rect = QRect(left, rect.top(), sum(map(self.sectionSize, members)), half)
        option.text = groups[section]
        option.textAlignment = Qt.AlignmentFlag.AlignCenter
        self.style().drawControl(QStyle.ControlElement.CE_Header, option, painter, self)
