"""A picture of a plan, whose parts can be pointed at and selected."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.phrases import tooltip
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import Picture

FAR = 5000.0  # pixels beyond the edge at which a long line is cut: Qt is slow to dash the rest


class Spot(NamedTuple):
    """Something drawn: where it is, what its tooltip says, and what a click on it selects."""

    box: QRectF
    lines: Callable[[], list[str]]
    cargo: str | None = None
    ship: str | None = None


class PlanPicture(Picture):
    def __init__(self, selection: Selection, decisions: Decisions | None = None) -> None:
        super().__init__()
        self.selection, self.decisions = selection, decisions
        self.checked = CheckedPlan()
        self.spots: list[Spot] = []  # as last drawn; a later one lies on top
        self._pressed: QPointF | None = None
        selection.changed.connect(self.follow_selection)

    def display(self, checked: CheckedPlan) -> None:
        if self.notice() or checked.case.ship.keys().isdisjoint(self.checked.case.ship):
            self.zoomed = False
        self.checked, self.spots = checked, []
        self.prepare()
        self.refresh()

    def prepare(self) -> None:
        """Derive from a new checked plan what drawing needs."""

    def follow_selection(self) -> None:
        self.repaint_soon()

    def notice(self) -> str:
        return self.checked.missing

    def alerts(self) -> list[Mark]:
        """Legend entries that come with a plan's trouble."""
        marks = (
            [Mark("Breaks a rule", Shape.FRAME, self.colours.alarm)] if self.checked.verdict.breaches else []
        )
        return marks + ([Mark("Stale: the case has changed")] if self.checked.stale else [])

    @property
    def area(self) -> QRectF:
        return self.plots[0].vb.mapRectToScene(self.plots[0].vb.rect())

    def pixels_across(self) -> Callable[[float], float]:
        area, (low, high) = self.area, self.plots[0].vb.viewRange()[0]
        left, last, scale = area.left(), area.right() + FAR, area.width() / (high - low)

        def across(value: float) -> float:
            x = left + (value - low) * scale
            return -FAR if x < -FAR else last if x > last else x

        return across

    def spot_at(self, point: QPointF) -> Spot | None:
        return next((spot for spot in reversed(self.spots) if spot.box.contains(point)), None)

    def select_at(self, point: QPointF) -> None:
        spot = self.spot_at(point)
        self.selection.set(*((spot.cargo, spot.ship) if spot else (None, None)))

    def fill_menu(self, menu: QMenu, point: QPoint | None) -> None:
        if point is not None:
            self.select_at(QPointF(point))
        if self.decisions:
            self.decisions.fill_menu(menu, self.checked, self.selection, None)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            spot = self.spot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(spot.lines()) if spot else "", self)
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:  # the menu would swallow its release
            self._pressed = event.position()
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        super().mouseReleaseEvent(event)
        if (event.position() - self._pressed).manhattanLength() < QApplication.startDragDistance():
            self.select_at(event.position())
        self._pressed = None
