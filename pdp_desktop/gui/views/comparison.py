"""Two scenarios side by side: cost by part, what differs in the input, and the cargoes that changed."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QSplitter, QTabWidget, QVBoxLayout, QWidget

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.listing import Cell, Listing, Signed
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.gantt.paired_gantt import PairedGantt
from pdp_desktop.gui.widgets.labels import label
from solver.check import HOUR
from solver.money import money_heading
from solver.planning import CargoChange, Comparison, CostLine, headline, what_changed


def _cost_row(line: CostLine) -> list[Cell]:
    amounts = [None if amount is None else round(amount) for amount in (line.first, line.second)]
    return [line.part, *amounts, None if line.change is None else Signed(line.change)]


def _cargo_row(change: CargoChange) -> list[Cell]:
    old, new = change.first, change.second
    row: list[Cell] = [change.cargo, str(change.outcome), old.ship, new.ship]
    for before, after in ((old.load, new.load), (old.discharge, new.discharge)):
        row += [after or before, Signed((after - before) / HOUR) if before and after else None]
    return row


def _titled(title: QLabel, view: QWidget) -> QWidget:
    panel = QWidget()
    layout = QVBoxLayout(panel)
    layout.setContentsMargins(0, 6, 0, 0)
    layout.setSpacing(3)
    layout.addWidget(title)
    layout.addWidget(view, 1)
    return panel


class ComparisonView(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.selection = Selection(self)
        self.summary, self.changes = label(role="strong", wrap=True), label(wrap=True)
        self.costs, self.inputs = Listing("Cost by part"), Listing("Input that differs")
        self.cargoes = Listing("Cargoes that changed ship or time")
        self.gantts = PairedGantt.pair(self.selection)
        self._titles = {
            view: label(role="strong", wrap=True)
            for view in (self.costs, self.inputs, self.cargoes, *self.gantts)
        }
        self._comparison: Comparison | None = None
        self._drawn: Comparison | None = None

        top, tables, timetables = QSplitter(), QSplitter(Qt.Orientation.Vertical), QWidget()
        for listing in (self.costs, self.inputs):
            top.addWidget(_titled(self._titles[listing], listing))
        top.setSizes([380, 620])
        tables.addWidget(top)
        tables.addWidget(_titled(self._titles[self.cargoes], self.cargoes))
        tables.setSizes([480, 520])
        pair = QGridLayout(timetables)
        pair.setContentsMargins(0, 6, 0, 0)
        pair.setRowStretch(1, 1)
        for column, gantt in enumerate(self.gantts):
            pair.addWidget(self._titles[gantt], 0, column)
            pair.addWidget(gantt, 1, column)
            pair.setColumnStretch(column, 1)
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.addTab(tables, "Differences")
        self.tabs.addTab(timetables, "Timetables")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(self.summary)
        layout.addWidget(self.changes)
        layout.addWidget(self.tabs, 1)

        self.tabs.currentChanged.connect(self._draw_timetables)
        self.cargoes.selectionModel().currentRowChanged.connect(self._select)
        self.show_comparison(None)

    def show_comparison(self, comparison: Comparison | None) -> None:
        self._comparison = comparison
        self.tabs.setVisible(comparison is not None)
        self.summary.setText(headline(comparison) if comparison else "Choose two scenarios to compare.")
        self.changes.setText("\n".join(what_changed(comparison)) if comparison else "")
        if comparison is None:
            return
        names = (comparison.first.name, comparison.second.name)
        self.costs.fill(("Part", *names, "Change"), [_cost_row(line) for line in comparison.costs])
        self.inputs.fill(
            ("Table", "Row", "Column", *names),
            [
                (found.table, found.row, found.column, found.first, found.second)
                for found in comparison.inputs
            ],
        )
        self.costs.setMinimumSize(self.costs.whole_size())
        times = ("Load", "Later by (h)", "Discharge", "Later by (h)")
        self.cargoes.fill(
            ("Cargo", "Change", *(f"Ship in {name}" for name in names), *times),
            [_cargo_row(change) for change in comparison.cargoes],
        )
        self._titles[self.costs].setText(money_heading(self.costs.accessibleName(), comparison.currency))
        for listing in (self.inputs, self.cargoes):
            self._titles[listing].setText(
                f"{listing.accessibleName()}: {listing.content.rowCount() or 'none'}"
            )
        for gantt, name in zip(self.gantts, names, strict=True):
            self._titles[gantt].setText(name)
        self._draw_timetables()

    def _draw_timetables(self) -> None:
        comparison = self._comparison
        if comparison and comparison is not self._drawn and self.tabs.currentIndex() == 1:
            self._drawn = comparison
            self.gantts[0].display_both(
                CheckedPlan(comparison.first.case, comparison.first.plan, verdict=comparison.first_verdict),
                CheckedPlan(
                    comparison.second.case, comparison.second.plan, verdict=comparison.second_verdict
                ),
            )

    def _select(self, index: QModelIndex) -> None:
        if index.isValid():
            self.selection.set(str(self.cargoes.content.rows[index.row()][0]), None)
