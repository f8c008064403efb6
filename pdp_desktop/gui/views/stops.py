"""The plan as a table, with a row for each stop."""

from datetime import datetime

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QMenu

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Visit
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.listing import Cell, Listing
from pdp_desktop.gui.views.common.phrases import DIAMOND, WARNING
from pdp_desktop.gui.views.common.selection import Selection
from solver.activities import Doing
from solver.check import HOUR
from solver.planning import Pace, steaming
from solver.verdict import Docking

HEADINGS = ("Ship", "Cargo", "Action", "Site", "Start", "End", "Wait (h)", "On board (m³)")
# Shown only where some stop has one.
REMARKS = ("Advised (kn)", "Slack (h)", "Missed (%)", "Fragile", "Broken rule", "Why it waits")


def _downtime_row(docking: Docking, speed: float | None) -> list[Cell]:
    downtime = docking.downtime
    wait = max(0, round((downtime.begins - docking.leg.arrival) / HOUR))
    return [
        downtime.ship,
        None,
        "downtime",
        downtime.site,
        downtime.begins,
        downtime.ends,
        wait,
        0,
        speed,
        *[None] * (len(REMARKS) - 1),
    ]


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
        rows: list[list[Cell]] = []
        advice = [steaming(checked.case, voyage) for voyage in checked.verdict.voyages]
        slowed = any(paces.fuel_saved for paces in advice)

        def speed(pace: Pace | None) -> float | None:
            return pace.speed if pace and slowed else None

        for voyage, paces in zip(checked.verdict.voyages, advice, strict=True):
            calls = zip(voyage.calls, paces.calls, strict=True)
            own = [self._row(Visit(voyage.ship, call), speed(pace)) for call, pace in calls]
            for docking, pace in reversed(list(zip(voyage.dockings, paces.dockings, strict=True))):
                own.insert(docking.calls_before, _downtime_row(docking, speed(pace)))
            rows += own
        every = HEADINGS + REMARKS
        rows += [[None, cargo, "left out", *[None] * (len(every) - 3)] for cargo in checked.verdict.left_out]
        columns = [n for n in range(len(every)) if n < len(HEADINGS) or any(row[n] for row in rows)]
        self.fill([every[n] for n in columns], [[row[n] for n in columns] for row in rows])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        row = self.currentIndex().row()
        end = self.content.rows[row][HEADINGS.index("End")] if row >= 0 else None
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.decisions.fill_menu(
            menu, self.checked, self.selection, end if isinstance(end, datetime) else None
        )
        menu.popup(event.globalPos())

    def _row(self, visit: Visit, speed: float | None) -> list[Cell]:
        call, broken = visit.call, "; ".join(breach.message for breach in self.checked.breaches_at(visit))
        waits = dict.fromkeys(wait.doing for wait in self.checked.waits_before(visit))
        risk = self.checked.stop_risks.get(call.stop)
        return [
            visit.ship,
            call.stop.cargo,
            str(call.stop.action),
            call.site,
            call.start,
            call.end,
            round((call.start - call.leg.arrival) / HOUR),
            round(call.on_board),
            speed,
            round(risk.slack, 1) if risk else None,
            int(risk.chance * 1000 + 1e-9) / 10 if risk else None,
            f"{DIAMOND} fragile" if risk and risk.fragile else None,
            f"{WARNING} {broken}" if broken else None,
            "; ".join(waits) if waits.keys() - {Doing.AWAITING_WINDOW} else None,
        ]

    def _select(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following:
            ship, cargo = self.content.rows[index.row()][:2]
            self.selection.set(None if cargo is None else str(cargo), None if ship is None else str(ship))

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
