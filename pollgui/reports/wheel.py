"""A scenario's sequence, drawn as a wheel whose parts are as long as they take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from pollgui.basics.names import short_names
from pollgui.basics.numbers import brief, percent
from pollgui.methods.results.result import Result
from pollgui.presentation.colors import queue_colors

_SWITCHING, _IDLE = "#303030", "#e4e4e4"
_RING = 22
_CENTRED = Qt.AlignmentFlag.AlignCenter


class Part(NamedTuple):
    share: float
    color: str
    label: str = ""


class Wheel(NamedTuple):
    title: str
    centre: str
    parts: list[Part]


def wheel_of(result: Result, unit: str) -> Wheel:
    system, parts = result.system, []
    colors, names = queue_colors(system), short_names(system.names, 24)
    has_order = system.routing in ("fixed", "skip-empty")
    rounds = system.rounds if has_order else (tuple(range(len(names))),)
    runs = result.queue_load / np.bincount([row for visits in rounds for row in visits])
    times = [time.mean for time in system.switchovers] if has_order else [1.0] * len(names)
    # A changeover comes before its run, so each round takes the one that leads into it.
    switches = iter(np.roll(times, 1) * result.switching_share / (sum(times) or 1))
    for done, visits in enumerate(rounds, start=1):
        for row in visits:
            parts += [Part(next(switches), _SWITCHING), Part(runs[row], colors[row], names[row])]
        spare = done / len(rounds) - sum(part.share for part in parts)
        parts.append(Part(max(spare, 0), _IDLE, "spare"))
    return Wheel(system.name, f"{_centre(result, unit)}\nload {percent(result.load, 0)}", parts)


def _centre(result: Result, unit: str) -> str:
    system = result.system
    if system.wheel and len(system.rounds) > 1:
        return f"{len(system.rounds)} rounds of\n{brief(result.mean_cycle, 3)} {unit}"
    if system.wheel or system.has_fixed_round:
        return f"One round:\n{brief(result.mean_cycle, 3)} {unit}"
    return {
        "skip-empty": "Skips empty\nqueues",
        "oldest-first": "No fixed order:\noldest first",
        "priority": "By priority",
    }[system.routing]


def draw_wheels(wheels: Sequence[Wheel], painter: QPainter, box: QRectF) -> None:
    width = box.width() / len(wheels)
    for at, wheel in enumerate(wheels):
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _draw(wheel, painter, QRectF(box.left() + at * width, box.top(), width, box.height()))
        painter.restore()


def _draw(wheel: Wheel, painter: QPainter, box: QRectF) -> None:
    metrics = QFontMetricsF(painter.font(), painter.device())
    line = metrics.height()
    centre, radius = box.center() + QPointF(0, line / 2), box.height() / 2 - 2.5 * line - _RING / 2
    ring = QRectF(centre - QPointF(radius, radius), centre + QPointF(radius, radius))
    passed, written = 0.0, list[QRectF]()
    for part in (part for part in wheel.parts if part.share > 1e-6):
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
        free = next((own for own in nudged if not any(map(own.intersects, written))), None)
        if label and free:
            painter.setPen("black")
            painter.drawText(free, _CENTRED | Qt.TextFlag.TextDontClip, label)
            written.append(free)
    painter.setPen("black")
    painter.drawText(ring, _CENTRED, wheel.centre)
    font = painter.font()
    font.setBold(True)
    painter.setFont(font)
    title = metrics.elidedText(wheel.title, Qt.TextElideMode.ElideMiddle, 0.85 * box.width())
    painter.drawText(QRectF(box.left(), box.top(), box.width(), line), _CENTRED, title)
