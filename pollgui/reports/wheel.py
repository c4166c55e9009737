"""A scenario's sequence, as a ring or as a bar for each round. Parts are as long as they take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, qGray

from pollgui.basics.names import short_names
from pollgui.basics.numbers import brief, percent
from pollgui.methods.results.result import Result
from pollgui.presentation.colors import queue_colors

_SWITCHING, _IDLE = "#303030", "#e4e4e4"
_RING = 22
_MOST_RUNS_ON_A_RING = 16
_TALLEST_BAR = 110
_CENTRED = Qt.AlignmentFlag.AlignCenter


class Part(NamedTuple):
    share: float
    color: str
    label: str = ""


class Wheel(NamedTuple):
    title: str
    centre: str
    rounds: list[list[Part]]

    @property
    def is_crowded(self) -> bool:
        runs = [part for parts in self.rounds for part in parts if part.color != _SWITCHING]
        return len(self.rounds) > 1 and len(runs) - len(self.rounds) > _MOST_RUNS_ON_A_RING


def wheel_of(result: Result, unit: str) -> Wheel:
    system = result.system
    colors, names = queue_colors(system), short_names(system.names, 24)
    has_order = system.routing in ("fixed", "skip-empty")
    rounds = system.rounds if has_order else (tuple(range(len(names))),)
    runs = result.queue_load / np.bincount([row for visits in rounds for row in visits])
    times = [time.mean for time in system.switchovers] if has_order else [1.0] * len(names)
    # A changeover comes before its run, so each round takes the one that leads into it.
    switches = iter(np.roll(times, 1) * result.switching_share / (sum(times) or 1))
    drawn, passed = [], 0.0
    for done, visits in enumerate(rounds, start=1):
        parts = []
        for row in visits:
            parts += [Part(next(switches), _SWITCHING), Part(runs[row], colors[row], names[row])]
        passed += sum(part.share for part in parts)
        spare = max(done / len(rounds) - passed, 0)
        passed += spare
        drawn.append([*parts, Part(spare, _IDLE, "spare")])
    return Wheel(system.name, f"{_centre(result, unit)}\nload {percent(result.load, 0)}", drawn)


def _centre(result: Result, unit: str) -> str:
    system = result.system
    if system.wheel and len(system.rounds) > 1:
        return f"{len(system.rounds)} rounds of\n{brief(result.mean_cycle, 3)} {unit}"
    if system.wheel or system.has_fixed_round:
        return f"One round:\n{brief(result.mean_cycle, 3)} {unit}"
    return {
        "skip-empty": "In turn,\nas needed",
        "oldest-first": "No fixed order:\noldest order first",
        "priority": "By priority",
    }[system.routing]


def draw_wheels(wheels: Sequence[Wheel], painter: QPainter, box: QRectF) -> None:
    width = box.width() / len(wheels)
    for at, wheel in enumerate(wheels):
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        place = QRectF(box.left() + at * width, box.top(), width, box.height())
        draw = _draw_bars if wheel.is_crowded else _draw_ring
        draw(wheel, painter, place)
        _draw_title(wheel, painter, place)
        painter.restore()


def _draw_bars(wheel: Wheel, painter: QPainter, box: QRectF) -> None:
    line = QFontMetricsF(painter.font(), painter.device()).height()
    painter.setPen("black")
    caption = wheel.centre.replace("\nload", ", load").replace("\n", " ")
    painter.drawText(QRectF(box.left(), box.top() + line, box.width(), line), _CENTRED, caption)
    area = box.adjusted(1.5 * line, 2.5 * line, -line, 0)
    step = min(area.height() / len(wheel.rounds), _TALLEST_BAR)
    longest = max(sum(part.share for part in parts) for parts in wheel.rounds)
    font = painter.font()
    font.setPixelSize(10)
    painter.setFont(font)
    for at, parts in enumerate(wheel.rounds):
        left, top, height = area.left(), area.top() + at * step, 0.9 * step
        _write_inside(str(at + 1), "black", painter, QRectF(box.left(), top, 1.5 * line, height))
        for part in parts:
            place = QRectF(left, top, area.width() * part.share / longest, height)
            painter.fillRect(place, QColor(part.color))
            ink = "black" if qGray(QColor(part.color).rgb()) > 135 else "white"
            _write_inside(part.label, ink, painter, place)
            left = place.right()


def _write_inside(label: str, ink: str, painter: QPainter, place: QRectF) -> None:
    """Across if it fits and else upwards. A label that fits neither way is left out."""
    metrics = QFontMetricsF(painter.font(), painter.device())
    length, thickness = metrics.horizontalAdvance(label) + 2, metrics.capHeight() + 1
    fits_across = length <= place.width() and thickness <= place.height()
    if not (fits_across or (length <= place.height() and thickness <= place.width())):
        return
    painter.save()
    painter.setPen(ink)
    painter.translate(place.center())
    painter.rotate(0 if fits_across else -90)
    painter.drawText(QRectF(-length, -length, 2 * length, 2 * length), _CENTRED, label)
    painter.restore()


def _draw_ring(wheel: Wheel, painter: QPainter, box: QRectF) -> None:
    metrics = QFontMetricsF(painter.font(), painter.device())
    line = metrics.height()
    centre, radius = box.center() + QPointF(0, line / 2), box.height() / 2 - 2.5 * line - _RING / 2
    ring = QRectF(centre - QPointF(radius, radius), centre + QPointF(radius, radius))
    passed, written = 0.0, list[QRectF]()
    for part in (part for parts in wheel.rounds for part in parts if part.share > 1e-6):
        painter.setPen(QPen(QColor(part.color), _RING, c=Qt.PenCapStyle.FlatCap))
        painter.drawArc(ring, round(16 * (90 - 360 * passed)), -math.ceil(16 * 360 * part.share))
        angle = 2 * math.pi * (passed + part.share / 2)
        passed += part.share
        across, down = math.sin(angle), -math.cos(angle)
        reach = radius + _RING / 2 + 6
        # A label starts at the ring and runs away from it, as far as this wheel's box allows.
        room = box.width() / 2 - abs(across) * reach - 6
        label = metrics.elidedText(part.label, Qt.TextElideMode.ElideRight, room)
        place = QRectF(0, 0, metrics.horizontalAdvance(label) + 2, line - 2)
        outwards = math.copysign(place.width() / 2, across)
        place.moveCenter(centre + QPointF(across * reach + outwards, down * (reach + line / 2)))
        nudged = (place.translated(0, math.copysign(k * line / 3, across)) for k in range(3))
        free = next((spot for spot in nudged if not any(map(spot.intersects, written))), None)
        if label and free:
            painter.setPen("black")
            painter.drawText(free, _CENTRED | Qt.TextFlag.TextDontClip, label)
            written.append(free)
    painter.setPen("black")
    painter.drawText(ring, _CENTRED, wheel.centre)


def _draw_title(wheel: Wheel, painter: QPainter, box: QRectF) -> None:
    font = painter.font()
    font.setPixelSize(12)
    font.setBold(True)
    painter.setFont(font)
    painter.setPen("black")
    metrics = QFontMetricsF(font, painter.device())
    line = metrics.height()
    title = metrics.elidedText(wheel.title, Qt.TextElideMode.ElideMiddle, 0.85 * box.width())
    painter.drawText(QRectF(box.left(), box.top(), box.width(), line), _CENTRED, title)
