"""The symbols of the pictures. A legend draws the same ones as its picture."""

from dataclasses import dataclass
from enum import Enum, auto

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
    FRAME = auto()
    DISC = auto()
    SQUARE = auto()
    TRIANGLE = auto()
    NONE = auto()


_STROKES = {
    Shape.LINE: (2.0, Qt.PenStyle.SolidLine),
    Shape.DASHES: (1.5, Qt.PenStyle.DashLine),
    Shape.DOTS: (1.0, Qt.PenStyle.DotLine),
}


@dataclass(frozen=True)
class Mark:
    label: str
    shape: Shape = Shape.NONE
    colour: QColor | None = None

    def draw(self, painter: QPainter, box: QRectF) -> None:
        if self.colour is None:
            return
        colour, middle = self.colour, box.center()
        match self.shape:
            case Shape.BAR:
                painter.fillRect(box, colour)
            case Shape.BAND:
                thickness = max(3.0, round(box.height() * 0.3))
                painter.fillRect(
                    QRectF(box.left(), middle.y() - thickness / 2, box.width(), thickness), colour
                )
            case Shape.LINE | Shape.DASHES | Shape.DOTS:
                painter.setPen(QPen(colour, *_STROKES[self.shape], Qt.PenCapStyle.FlatCap))
                painter.drawLine(QLineF(box.left(), middle.y(), box.right(), middle.y()))
            case Shape.BRACKET:
                painter.fillRect(QRectF(box.left(), box.bottom() - 0.5, box.width(), 1), colour)
                for x in (box.left(), box.right()):
                    painter.fillRect(QRectF(x, box.top(), 1, box.height()).normalized(), colour)
            case Shape.HATCH:
                painter.fillRect(box, QBrush(colour, Qt.BrushStyle.BDiagPattern))
            case Shape.FRAME:
                painter.setPen(QPen(colour, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(box)
            case Shape.DISC | Shape.SQUARE | Shape.TRIANGLE:
                self._point(painter, colour, middle, box.height() / 2)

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
            corners = ((-1.1, -0.9), (1.1, -0.9), (0, 1))
            painter.drawPolygon(QPolygonF([middle + QPointF(x, y) * radius for x, y in corners]))
        painter.restore()
