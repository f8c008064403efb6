"""Every view of one plan, in tabs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QTabWidget, QVBoxLayout, QWidget

from pdp_desktop.gui.views.selection import Selection
from solver.case import Case
from solver.check import check
from solver.plan import Plan


class PlanViews(QWidget):
    move_requested = Signal(str, str, object, bool)  # cargo, ship, the Plan with it moved, pin it too
    pin_requested = Signal(str, object)  # cargo, ship or None to unpin
    bar_requested = Signal(str, str, bool)  # cargo, ship, barred
    freeze_requested = Signal(object, object)  # ship or None for all, datetime or None to unfreeze
    out_of_service_requested = Signal(str, bool)  # ship, out of service
    roll_requested = Signal(object)  # datetime
    repair_requested = Signal(object)  # solver.repairs.Repair

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.selection = Selection(self)
        self.tabs = QTabWidget()
        self.stops = QTableWidget(0, 5)
        self.stops.setHorizontalHeaderLabels(["Ship", "Cargo", "Action", "Site", "Start"])
        self.stops.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.tabs.addTab(self.stops, "Stops")
        QVBoxLayout(self).addWidget(self.tabs)
        self._plan = Plan()

    def show_plan(self, case: Case | None, plan: Plan | None, stale: bool = False) -> None:
        self._plan = plan or Plan()
        voyages = check(case, self._plan).voyages if case else ()
        rows = [
            (voyage.ship, call.stop.cargo, call.stop.action, call.site, f"{call.start:%d %b %H:%M}")
            for voyage in voyages
            for call in voyage.calls
        ]
        self.stops.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.stops.setItem(row, column, QTableWidgetItem(str(text)))

    def select_cargo(self, cargo: str) -> None:
        self.selection.set(cargo, self._plan.carriers().get(cargo))

    def select_ship(self, ship: str) -> None:
        self.selection.set(None, ship)
