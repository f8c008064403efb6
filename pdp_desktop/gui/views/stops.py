"""The plan as a table, with a row for each stop."""

from datetime import datetime

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QMenu

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.listing import Cell, Listing
from pdp_desktop.gui.views.common.phrases import WARNING
from pdp_desktop.gui.views.common.selection import Selection
from solver.check import HOUR

HEADINGS = ("Ship", "Cargo", "Action", "Site", "Start", "End", "Wait (h)", "On board (m³)", "Broken rule")


class StopsTable(Listing):
    def __init__(self, selection: Selection, decisions: Decisions) -> None:
        super().__init__("Stops")
        self.selection, self.decisions, self.checked = selection, decisions, CheckedPlan()
        self._following = False
        selection.changed.connect(self._follow_selection)
        self.content.modelReset.connect(self._follow_selection)
        self.selectionModel().currentRowChanged.connect(self._select)

    def display(self, checked: CheckedPlan) -> None:
        self.checked = checked
        rows = [self._row(visit) for visit in checked.visits]
        rows += [[None, cargo, "left out", *[None] * 6] for cargo in checked.verdict.left_out]
        columns = len(HEADINGS) - (not checked.verdict.breaches)
        self.fill(HEADINGS[:columns], [row[:columns] for row in rows])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self.currentIndex().row()
        end = self.content.rows[row][HEADINGS.index("End")] if row >= 0 else None
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.decisions.fill_menu(
            menu, self.checked, self.selection, end if isinstance(end, datetime) else None
        )
        menu.popup(event.globalPos())

    def _row(self, visit: Visit) -> list[Cell]:
        call, broken = visit.call, "; ".join(breach.message for breach in self.checked.breaches_at(visit))
        return [
            visit.ship,
            call.stop.cargo,
            str(call.stop.action),
            call.site,
            call.start,
            call.end,
            round((call.start - call.leg.arrival) / HOUR),
            round(call.on_board),
            f"{WARNING} {broken}" if broken else None,
        ]

    def _select(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following:
            ship, cargo = self.content.rows[index.row()][:2]
            self.selection.set(str(cargo), None if ship is None else str(ship))

    def _follow_selection(self) -> None:
        column, name = (1, self.selection.cargo) if self.selection.cargo else (0, self.selection.ship)
        rows = [number for number, row in enumerate(self.content.rows) if name and row[column] == name]
        if not rows:
            self.clearSelection()
        elif self.currentIndex().row() not in rows:
            flags = QItemSelectionModel.SelectionFlag
            self._following = True
            self.selectionModel().setCurrentIndex(
                self.content.index(rows[0], 0), flags.ClearAndSelect | flags.Rows
            )
            self._following = False
