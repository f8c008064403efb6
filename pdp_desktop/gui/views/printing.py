"""A Gantt chart as pages: dark on white whatever the theme, with whole rows, and the dates on each."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.colours import Colours
from pdp_desktop.gui.views.gantt.chart import Gantt
from pdp_desktop.gui.views.gantt.ship_gantt import ShipGantt
from pdp_desktop.gui.views.gantt.site_gantt import SiteGantt

WIDTH = 1300  # pixels that go across a page


def gantt_pages(shown: Gantt, checked: CheckedPlan, painter: QPainter, page: QRectF) -> Iterator[None]:
    """Of the dates that `shown` is zoomed to. It stops before drawing each page, for that to be begun."""
    chart = SiteGantt(Selection()) if isinstance(shown, SiteGantt) else ShipGantt(Selection())
    palette = QPalette(QColor("white"))
    palette.setColor(QPalette.ColorRole.Base, QColor("white"))
    palette.setColor(QPalette.ColorRole.Text, QColor("black"))
    scale = page.width() / WIDTH
    try:
        chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        chart.setMinimumSize(1, 1)
        chart.resize(WIDTH, int(page.height() / scale))
        chart.show()
        chart.keep_colours(Colours.of(palette))
        chart.display(checked)
        if shown.zoomed:
            chart.zoomed = True
            chart.plot.setXRange(*shown.plot.vb.viewRange()[0], padding=0)
        margins = chart.height() - chart.area.height()
        for top, bottom in _slices(chart):
            chart.resize(WIDTH, math.ceil(margins + bottom - top))
            chart.scroll_bar.setValue(top)
            yield
            area = chart.viewport().rect()
            painter.save()
            painter.translate(page.topLeft())
            painter.scale(scale, scale)
            chart.render(painter, QRectF(area), area)
            painter.restore()
    finally:
        chart.close()
        chart.deleteLater()


def _slices(chart: Gantt) -> list[tuple[int, int]]:
    """Only a row that is taller than a page is cut."""
    room, origin = math.ceil(chart.area.height()), chart.area.top()
    ends = [round(box.bottom() - origin) for box in chart.row_boxes()] or [room]
    slices, top = [], 0
    while top < ends[-1]:
        bottom = max((end for end in ends if top < end <= top + room + 1), default=top + room)
        slices.append((top, bottom))
        top = bottom
    return slices
