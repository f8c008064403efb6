"""What every picture has: the palette's colours, a legend, zoom, a menu, and export to PNG and SVG."""

from functools import lru_cache
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QFontMetricsF, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from pdp_desktop.gui.views.drawing.colours import Colours
from pdp_desktop.gui.views.drawing.export import ask_and_export, write_picture
from pdp_desktop.gui.views.drawing.marks import Mark

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
ZOOM_STEP = 1.5
MARGIN = 8


class Picture(pg.GraphicsLayoutWidget):
    """pyqtgraph keeps the axes, ranges and zoom. `draw` paints over them in pixels, in one pass, which
    is far quicker than an item for each of a month's thousand bars."""

    title = ""
    zoomable = True

    def __init__(self, parent: QWidget | None = None) -> None:
        self.plots: list[pg.PlotItem] = []
        super().__init__(parent)
        self.setAccessibleName(self.title)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setMinimumSize(200, 90)
        self.colours = Colours.of(QApplication.palette())
        self.small_font = QFont(self.font())
        self.small_font.setFamily(self.fontInfo().family())  # an SVG viewer knows no alias of Qt's
        self.small_font.setPointSizeF(max(7.5, self.font().pointSizeF() * 0.85))
        self.metrics = QFontMetricsF(self.small_font)
        self.text_width = lru_cache(maxsize=4096)(self.metrics.horizontalAdvance)
        self.line = round(self.metrics.height())
        self.zoomed = False  # by the planner, whose range a new plan must keep
        self._exporting = False
        self._own_colours: Colours | None = None

    def add_plot(self, **axes: pg.AxisItem) -> pg.PlotItem:
        plot = self.addPlot(axisItems=axes, enableMenu=False)
        plot.hideButtons()
        plot.disableAutoRange()
        plot.layout.setContentsMargins(0, 0, 0, 0)
        for side in ("left", "bottom"):
            plot.showAxis(side, side in axes)
        for axis in axes.values():
            axis.setStyle(tickFont=self.small_font, tickLength=0, maxTickLevel=0, tickAlpha=255)
            axis.setGrid(255)
            axis.setZValue(-1000)
        plot.getAxis("bottom").setHeight(self.line + 6 if "bottom" in axes else 0)
        plot.vb.sigRangeChangedManually.connect(self._zoomed_by_hand)
        plot.vb.sigTransformChanged.connect(self.repaint_soon)
        self.plots.append(plot)
        self._colour_axes()
        return plot

    # What a picture supplies.

    def legend(self) -> list[Mark]:
        return []

    def notice(self) -> str:
        """Shown in place of the picture, when there is nothing to draw."""
        return ""

    def margins(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom: room for what `draw` puts beside the plots."""
        return MARGIN, 0, MARGIN, 2

    def draw(self, painter: QPainter) -> None:
        pass

    def set_range(self) -> None:
        """Show everything."""

    def full_height(self) -> int:
        """The height at which nothing is scrolled out of an exported picture."""
        return self.height()

    def fill_menu(self, menu: QMenu, point: QPoint | None) -> None:
        """Add entries for what lies at the point, or for the selection if the keyboard asked."""

    # What it may use.

    def refresh(self) -> None:
        """Lay the picture out again, after its contents, its size or its colours have changed."""
        left, top, right, bottom = self.margins()
        self.ci.layout.setContentsMargins(left, self.legend_height() + top, right, bottom)
        # Qt would lay these out later, and what is drawn beside the plots needs their size now.
        for item in (self.ci, *self.plots):
            item.layout.invalidate()
            item.layout.activate()
        if not self.zoomed:
            self.set_range()
        self.repaint_soon()

    def repaint_soon(self) -> None:
        self.viewport().update()

    def write(
        self, painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag, colour: QColor | None = None
    ) -> None:
        painter.setPen(colour or self.colours.ink)
        if self.text_width(text) > box.width() + 1:
            text = self.metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width() + 1)
        painter.drawText(box, align, text)

    def legend_height(self) -> float:
        return max((box.bottom() for _, box in self._legend_boxes()), default=0) + 5

    def fit(self) -> None:
        self.zoomed = False
        self.refresh()

    def zoom(self, factor: float) -> None:
        if self.zoomable:
            self.zoomed = True
            for plot in self.plots:
                plot.vb.scaleBy(x=1 / factor, y=1 / factor if plot.vb.mouseEnabled()[1] else None)

    def pan(self, across: float, up: float) -> None:
        """By these shares of what is in view."""
        if self.zoomable:
            self.zoomed = True
            box = self.plots[0].vb
            view = box.viewRect()
            box.translateBy(x=across * view.width(), y=up * view.height() if box.mouseEnabled()[1] else None)

    def export(self, path: Path) -> None:
        """Write a PNG or an SVG file, by the suffix."""
        size = self.size()
        self._exporting = True
        try:
            self.resize(size.width(), max(size.height(), self.full_height()))
            write_picture(self, self.title, path)
        finally:
            self._exporting = False
            self.resize(size)

    def keep_colours(self, colours: Colours) -> None:
        """Whatever the theme, as on paper."""
        self._own_colours = colours
        self._take_colours()

    def export_picture(self) -> None:
        ask_and_export(self, self.title, self.export)

    def open_menu(self, point: QPoint | None) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu, point)
        menu.addSeparator()
        if self.zoomable:
            menu.addAction("Show &all\t0", self.fit)
        menu.addAction("&Save picture…", self.export_picture)
        menu.popup(self.mapToGlobal(self.rect().center() if point is None else point))

    # Qt's events.

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if notice := self.notice():
            painter.fillRect(self.rect(), self.colours.paper)  # hiding the axes would upset their layout
            painter.setPen(self.colours.grey(0.7))
            painter.drawText(QRectF(self.rect()), CENTRE | Qt.TextFlag.TextWordWrap, notice)
        else:
            painter.setFont(self.small_font)
            painter.save()
            self.draw(painter)
            painter.restore()
            painter.setClipRect(self.rect())  # in an SVG, the last clip outlives the restore
            painter.fillRect(QRectF(0, 0, self.width(), self.legend_height() - 1), self.colours.paper)
            for mark, box in self._legend_boxes():
                mark.draw(painter, QRectF(box.left(), box.center().y() - 4, 14, 8))
                self.write(painter, box.adjusted(18 if mark.colour else 0, 0, 0, 0), mark.label, LEFT)
        if self.hasFocus() and not self._exporting:
            painter.setPen(QPen(self.colours.tint(self.colours.blue, 0.6), 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))
        painter.restore()

    def event(self, event: QEvent) -> bool:
        # A style sheet keeps the application's new palette from a widget, but does restyle it.
        changes = (QEvent.Type.PaletteChange, QEvent.Type.ApplicationPaletteChange, QEvent.Type.StyleChange)
        if event.type() in changes and self.plots:
            self._take_colours()
        return super().event(event)

    def close(self) -> bool:
        return QWidget.close(self)  # pyqtgraph's own destroys the scene while Qt still paints it

    def resizeEvent(self, event: QEvent | None) -> None:
        super().resizeEvent(event)
        if self.plots and event is not None:
            self.refresh()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.open_menu(event.pos() if event.reason() == QContextMenuEvent.Reason.Mouse else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        pans = {key.Key_Left: (-1, 0), key.Key_Right: (1, 0), key.Key_Up: (0, 1), key.Key_Down: (0, -1)}
        if event.key() in (key.Key_Plus, key.Key_Equal):
            self.zoom(ZOOM_STEP)
        elif event.key() == key.Key_Minus:
            self.zoom(1 / ZOOM_STEP)
        elif event.key() in (key.Key_0, key.Key_Home):
            self.fit()
        elif step := pans.get(key(event.key())):
            self.pan(step[0] / 6, step[1] / 6)
        elif event.key() == key.Key_Menu or (
            event.key() == key.Key_F10 and event.modifiers() == Qt.KeyboardModifier.ShiftModifier
        ):
            self.open_menu(None)
        else:
            event.ignore()

    def _take_colours(self) -> None:
        if (colours := self._own_colours or Colours.of(QApplication.palette())) != self.colours:
            self.colours = colours
            self._colour_axes()
            self.refresh()

    def _zoomed_by_hand(self) -> None:
        self.zoomed = True

    def _colour_axes(self) -> None:
        self.setBackground(self.colours.paper)
        for plot in self.plots:
            for axis in (plot.getAxis("left"), plot.getAxis("bottom")):
                axis.setPen(self.colours.grey(0.3))
                axis.setTickPen(self.colours.grey(0.1))
                axis.setTextPen(self.colours.grey(0.75))

    def _legend_boxes(self) -> list[tuple[Mark, QRectF]]:
        boxes, x, y = [], float(MARGIN), 4.0
        for mark in self.legend():
            width = self.text_width(mark.label) + (19 if mark.colour else 1)
            if x > MARGIN and x + width > self.width() - MARGIN:
                x, y = MARGIN, y + self.line + 2
            boxes.append((mark, QRectF(x, y, min(width, self.width() - 2 * MARGIN), self.line)))
            x += width + 11
        return boxes
