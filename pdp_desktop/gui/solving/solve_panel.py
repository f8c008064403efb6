"""Solve, Stop, and what to solve with."""

import json
from contextlib import suppress
from dataclasses import asdict

from PySide6.QtCore import QSettings, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop.gui.solving.arc_settings import ArcSettings
from pdp_desktop.gui.solving.status_panel import percent
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import label
from solver.options import OPTIMAL_GAP, ArcOptions, Method, Options

ARC_METHODS = (Method.ARCS, Method.ARCS_NO_CUTS)
METHODS = {
    Method.AUTO: ("Best plan, proven", "Finds a plan at once, improves it, and proves that none is cheaper."),
    Method.HEURISTIC: ("Quick search", "Looks for good plans until the time limit. It proves nothing."),
    Method.ARCS: ("Arcs with cuts", "The paper's branch-and-cut. For study, on small cases."),
    Method.ARCS_NO_CUTS: ("Arcs, no cuts", "The paper's baseline. For study, on small cases."),
}


class SolvePanel(QWidget):
    solve_asked = Signal()
    stop_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 33)
        self._arcs = ArcOptions()
        self.solve_button = button("Solve", self.solve_asked.emit, primary=True)
        self.solve_button.setToolTip("F5")
        self.stop_button = button("Stop", self.stop_asked.emit)
        self.stop_button.setToolTip("Keeps the best plan so far (Shift+F5)")
        buttons = QHBoxLayout()
        for stretch, widget in ((2, self.solve_button), (1, self.stop_button)):
            widget.setFixedHeight(self.fontMetrics().height() + 18)
            buttons.addWidget(widget, stretch)

        self.method = QComboBox()
        for index, (method, (name, hint)) in enumerate(METHODS.items()):
            self.method.addItem(name, method.value)
            self.method.setItemData(index, hint, Qt.ItemDataRole.ToolTipRole)
        self.arc_button = button("…", self._edit_arc_settings)
        self.arc_button.setToolTip("Arc model settings")
        self.arc_button.setAccessibleName("Arc model settings")
        self.arc_button.setFixedWidth(26)
        method_row = QHBoxLayout()
        method_row.addWidget(self.method, 1)
        method_row.addWidget(self.arc_button)
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, singleStep=30, suffix=" s")
        self.time_limit.setValue(round(Options().time_limit))
        self.target_gap = QDoubleSpinBox(maximum=50, singleStep=0.1, decimals=2, suffix=" %")
        self.target_meaning = label(role="muted", wrap=True)
        self.method.currentIndexChanged.connect(self._explain)
        self.target_gap.valueChanged.connect(self._explain)

        self._choices = QWidget()
        form = QFormLayout(self._choices)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(4)
        form.addRow("Method", method_row)
        form.addRow("Time limit", self.time_limit)
        form.addRow("Target gap", self.target_gap)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self._choices)
        column.addWidget(self.target_meaning)
        column.addStretch()
        self._explain()

    def options(self) -> Options:
        self.time_limit.interpretText()
        return Options(
            method=Method(self.method.currentData()),
            time_limit=self.time_limit.value(),
            gap=max(OPTIMAL_GAP, self.target_gap.value() / 100),
            arcs=self._arcs,
        )

    def set_running(self, running: bool) -> None:
        self.stop_button.setEnabled(running)
        self.solve_button.setEnabled(not running)
        self._choices.setEnabled(not running)

    def remember(self, settings: QSettings) -> None:
        settings.setValue("solve/method", self.method.currentData())
        settings.setValue("solve/time_limit", self.time_limit.value())
        settings.setValue("solve/gap", self.target_gap.value())
        settings.setValue("solve/arcs", json.dumps(asdict(self._arcs)))

    def recall(self, settings: QSettings) -> None:
        self.method.setCurrentIndex(max(0, self.method.findData(settings.value("solve/method"))))
        self.time_limit.setValue(int(str(settings.value("solve/time_limit", self.time_limit.value(), int))))
        self.target_gap.setValue(float(str(settings.value("solve/gap", 0.0, float))))
        with suppress(ValueError, TypeError):  # none were kept, or another version's
            # The dialog brings each within its range, and drops unknown families.
            dialog = ArcSettings(self, ArcOptions(**json.loads(str(settings.value("solve/arcs")))))
            self._arcs = dialog.options()
            dialog.deleteLater()

    def _explain(self) -> None:
        options = self.options()
        searching = options.method is Method.HEURISTIC
        self.target_gap.setEnabled(not searching)
        self.arc_button.setVisible(options.method in ARC_METHODS)
        by = f"more than {percent(options.gap)} " if self.target_gap.value() else ""
        stops = f"Stops once no plan can be {by}cheaper, or at the time limit."
        self.target_meaning.setText(METHODS[options.method][1] if searching else stops)

    def _edit_arc_settings(self) -> None:
        dialog = ArcSettings(self, self._arcs)
        if dialog.confirmed():
            self._arcs = dialog.options()
