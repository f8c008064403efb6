"""The views, worked with the mouse and the keyboard."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
SIGNALS = (
    "move",
    "pin",
    "bar",
    "freeze",
    "out_of_service",
    "roll",
    "repair",
    "closure",
    "downtime",
    "outage_removal",
)


class Planner:
    def __init__(self, qtbot, views):
        self.qtbot, self.views, self.asked = qtbot, views, []
        for name in SIGNALS:
            signal = getattr(views, f"{name}_requested")
            signal.connect(lambda *values, name=name: self.asked.append((name, *values)))

    def show(self, case, plan, stale=False):
        self.views.show_plan(case, plan, stale)
        self.settle()

    def open(self, view):
        tabs = self.views.tabs
        self.qtbot.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(view)).center())
        self.settle()
        return view

    def settle(self):
        self.qtbot.waitUntil(
            lambda: not self.views.advice.task.busy and not self.views.map.task.busy, timeout=30_000
        )
        self.views.grab()

    def bar(self, cargo):
        return next(spot for spot in self.views.picture.spots if spot.cargo == cargo).box.center().toPoint()

    def row(self, ship):
        chart = self.views.picture
        return chart.row_boxes()[[row.ship for row in chart.rows].index(ship)].center().toPoint()

    def click(self, point):
        self.qtbot.mouseClick(self.views.picture.viewport(), LEFT, pos=point)
        self.settle()

    def key(self, key, widget=None):
        self.qtbot.keyClick(widget or self.views.picture, key)
        self.settle()

    def drag(self, cargo, ship):
        viewport = self.views.ships.viewport()
        self.qtbot.mousePress(viewport, LEFT, pos=self.bar(cargo))
        self.qtbot.mouseMove(viewport, self.row(ship))
        self.settle()

    def drop(self, ship, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.mouseRelease(self.views.ships.viewport(), LEFT, modifier, self.row(ship))

    def right_click(self, point):
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, QPoint())
        QApplication.sendEvent(self.views.picture.viewport(), event)

    def choose(self, start):
        """Click the entry of the open menu that starts so."""
        menu = QApplication.activePopupWidget()
        action = next(a for a in menu.actions() if a.iconText().startswith(start))
        self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        menu.close()

    def answers(self):
        listing = self.views.why.answers
        return [listing.item(row).text() for row in range(listing.count())]
