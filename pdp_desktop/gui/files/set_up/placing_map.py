"""A map on which sites are placed by clicking."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.views import land
from pdp_desktop.gui.widgets.theme import Shade
from solver.case import Position

SMALLEST_DRAG = 5  # pixels; less is a click
SPANS = (0.3, 360.0)  # degrees across the map
MARGIN = 3.0  # degrees round the sites, for the platforms that lie off them


@dataclass(frozen=True)
class Pin:
    name: str
    position: Position
    platform: bool
    proposed: bool


class PlacingMap(QWidget):
    clicked = Signal(Position)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Map. A click places the selected site")
        self.setMinimumSize(320, 260)
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self._pins: Sequence[Pin] = ()
        self._current, self._pointed = "", ""
        self._centre, self._extent = np.array([0.0, 10.0]), np.array([360.0, 150.0])
        self._pressed: QPointF | None = None
        self._dragging = False

    def show_pins(self, pins: Sequence[Pin], current: str) -> None:
        self._pins, self._current = pins, current
        self.update()

    def fit(self) -> None:
        if self._pins:
            self._centre[0] = land.middle_meridian([pin.position.longitude for pin in self._pins])
            points = np.array([self._projected(pin.position) for pin in self._pins])
            self._centre = (points.min(axis=0) + points.max(axis=0)) / 2
            self._extent = np.ptp(points, axis=0) + 2 * MARGIN
            self.update()

    def reveal(self, position: Position) -> None:
        if not QRectF(self.rect()).contains(self.point_of(position)):
            self.fit()

    def point_of(self, position: Position) -> QPointF:
        east, north = (self._projected(position) - self._centre) * self._scale
        return QPointF(self.width() / 2 + east, self.height() / 2 - north)

    def position_at(self, point: QPointF) -> Position:
        east, north = self._under(point)
        latitude = math.degrees(math.atan(math.sinh(math.radians(north))))
        return Position(round(latitude, 3), round(float(land.near(east, 0)), 3))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        self._dragging = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, start = event.position(), self._pressed
        if start is not None and (self._dragging or (point - start).manhattanLength() > SMALLEST_DRAG):
            self._move_by(self._under(start) - self._under(point))
            self._pressed, self._dragging = point, True
        at = self.position_at(point)
        self._pointed = f"{at.latitude:.2f}, {at.longitude:.2f}"
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and not self._dragging:
            self.clicked.emit(self.position_at(event.position()))
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Its second click must not put the next site on the same spot."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        before, span = self._under(event.position()), self.width() / self._scale
        self._extent *= np.clip(span * 0.998 ** event.angleDelta().y(), *SPANS) / span
        self._move_by(before - self._under(event.position()))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        low, high = self._under(QPointF(0, self.height())), self._under(QPointF(self.width(), 0))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Shade.SHEET.colour)
            painter.fillRect(self.rect(), QColor(0, 114, 178, 22))
            painter.setPen(QPen(Shade.MUTED.colour, 0))
            painter.setBrush(QColor(160, 140, 90, 70))
            painter.drawPath(land.land_in(low, high, self._scale))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._draw_pins(painter)
            painter.setPen(Shade.MUTED.colour)
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(self.rect().adjusted(6, 4, -6, -4), corner, self._pointed)

    def _draw_pins(self, painter: QPainter) -> None:
        written: list[QRectF] = []
        for pin in sorted(self._pins, key=lambda pin: pin.name != self._current):
            point, current = self.point_of(pin.position), pin.name == self._current
            colour = (Shade.ALARM if current else Shade.ACCENT).colour
            painter.setPen(QPen(colour, 2))
            painter.setBrush(Shade.SHEET.colour if pin.proposed else colour)
            mark = QRectF(point.x() - 4, point.y() - 4, 8, 8)
            (painter.drawEllipse if pin.platform else painter.drawRect)(mark)
            room = QRectF(self.fontMetrics().boundingRect(pin.name)).translated(point)
            room.translate(8 if pin.platform else -room.width() - 10, 4)
            if not any(room.intersects(other) for other in written):
                written.append(room)
                painter.setPen(Shade.TEXT.colour)
                painter.drawText(QPointF(room.left(), point.y() + 4), pin.name)

    @property
    def _scale(self) -> float:
        return float(min(self.width() / self._extent[0], self.height() / self._extent[1]))

    def _projected(self, position: Position) -> np.ndarray:
        return land.project(np.array([position.latitude, land.near(position.longitude, self._centre[0])]))

    def _under(self, point: QPointF) -> np.ndarray:
        offset = np.array([point.x() - self.width() / 2, self.height() / 2 - point.y()])
        return self._centre + offset / self._scale

    def _move_by(self, step: np.ndarray) -> None:
        self._centre = np.array([self._centre[0] + step[0], np.clip(self._centre[1] + step[1], -120, 140)])
