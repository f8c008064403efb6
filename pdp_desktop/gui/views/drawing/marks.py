"""The symbols of the pictures. A legend draws the same ones as its picture."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF


class Shape(Enum):
    BAR = auto()
    BAND = auto()
    LINE = auto()
    DASHES = auto()
    DOTS = auto()
    BRACKET = auto()
    HATCH = auto()
    CROSSHATCH = auto()
    FRAME = auto()
    DISC = auto()
    SQUARE = auto()
    TRIANGLE = auto()
    DIAMOND = auto()
    NONE = auto()


_STROKES = {
    Shape.LINE: (2.0, Qt.PenStyle.SolidLine),
    Shape.DASHES: (1.5, Qt.PenStyle.DashLine),
    Shape.DOTS: (1.0, Qt.PenStyle.DotLine),
}
_CORNERS = {
    Shape.TRIANGLE: ((-1.1, -0.9), (1.1, -0.9), (0, 1)),
    Shape.DIAMOND: ((-1.2, 0), (0, -1.2), (1.2, 0), (0, 1.2)),
}


@dataclass(frozen=True)
class Mark:
    label: str
    shape: Shape = Shape.NONE
    colour: QColor | None = None

    def draw(self, painter: QPainter, box: QRectF) -> None:
        if self.colour is None:
            return
        colour, left, top, width, height = self.colour, box.left(), box.top(), box.width(), box.height()
        middle = top + height / 2
        match self.shape:
            case Shape.BAND:
                thickness = max(3.0, round(height * 0.3))
                painter.fillRect(QRectF(left, middle - thickness / 2, width, thickness), colour)
            case Shape.BAR:
                painter.fillRect(box, colour)
            case Shape.LINE | Shape.DASHES | Shape.DOTS:
                painter.setPen(self._pen)
                painter.drawLine(QLineF(left, middle, left + width, middle))
            case Shape.BRACKET:
                painter.fillRect(QRectF(left, top + height - 0.5, width, 1), colour)
                for x in (left, left + width):
                    painter.fillRect(QRectF(x, top, 1, height), colour)
            case Shape.HATCH:
                painter.fillRect(box, QBrush(colour, Qt.BrushStyle.BDiagPattern))
            case Shape.CROSSHATCH:
                painter.setPen(colour)
                painter.setBrush(QBrush(colour, Qt.BrushStyle.DiagCrossPattern))
                painter.drawRect(box.adjusted(0, 0, -1, -1))
            case Shape.FRAME:
                painter.setPen(QPen(colour, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(box)
            case Shape.DISC | Shape.SQUARE | Shape.TRIANGLE | Shape.DIAMOND:
                self._point(painter, colour, box.center(), height / 2)

    @cached_property
    def _pen(self) -> QPen:
        return QPen(self.colour or QColor(), *_STROKES[self.shape], Qt.PenCapStyle.FlatCap)

    def _point(self, painter: QPainter, colour: QColor, middle: QPointF, radius: float) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour.darker(170), 0.8))
        painter.setBrush(colour)
        if self.shape is Shape.DISC:
            painter.drawEllipse(middle, radius, radius)
        elif self.shape is Shape.SQUARE:
            painter.drawRect(QRectF(middle.x() - radius, middle.y() - radius, 2 * radius, 2 * radius))
        else:
            corners = _CORNERS[self.shape]
            painter.drawPolygon(QPolygonF([middle + QPointF(x, y) * radius for x, y in corners]))
        painter.restore()
