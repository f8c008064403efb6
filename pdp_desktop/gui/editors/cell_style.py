"""How a cell looks, in a table and in a legend."""

from dataclasses import dataclass

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QPainter, QPen

from pdp_desktop.gui.widgets.theme import Shade

LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
CENTRE = int(Qt.AlignmentFlag.AlignCenter)
ELIDE = Qt.TextElideMode.ElideRight
PAD, TICK_BOX = 4, 12
TICK_WIDTH = PAD + TICK_BOX + 2


@dataclass(frozen=True)
class CellStyle:
    text: str
    shade: Shade | None = None
    muted: bool = False
    bold: bool = False
    align: int = CENTRE
    ticked: bool | None = None  # None for a cell without a tick box
    italic: bool = False

    def draw(self, painter: QPainter, box: QRect) -> None:
        if self.shade:
            painter.fillRect(box, self.shade.colour)
        if self.ticked is not None:
            self._draw_tick(painter, QPoint(box.left() + PAD, box.center().y() - TICK_BOX // 2))
        if not self.text:
            return
        room = box.adjusted(PAD, 0, -PAD, 0) if self.ticked is None else box.adjusted(TICK_WIDTH, 0, 0, 0)
        if self.bold or self.italic:
            painter.save()
            font = painter.font()
            font.setBold(self.bold)
            font.setItalic(self.italic)
            painter.setFont(font)
        painter.setPen((Shade.MUTED if self.muted else Shade.TEXT).colour)
        painter.drawText(
            room, self.align, painter.fontMetrics().elidedText(self.text, ELIDE, room.width() + 2)
        )
        if self.bold or self.italic:
            painter.restore()

    def _draw_tick(self, painter: QPainter, corner: QPoint) -> None:
        painter.save()
        painter.translate(corner)
        painter.setPen(Shade.MUTED.colour)
        painter.setBrush(Shade.SHEET.colour)
        painter.drawRect(0, 0, TICK_BOX, TICK_BOX)
        if self.ticked:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(Shade.TEXT.colour, 2))
            painter.drawPolyline([QPoint(3, 7), QPoint(5, 9), QPoint(10, 4)])
        painter.restore()
