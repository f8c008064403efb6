"""The price of safety, in a window beside the main one, which stays in use."""

import re

from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QVBoxLayout

from pdp_desktop.gui.views import SafetyPlot, SafetyTable
from pdp_desktop.gui.widgets.actions import action, button
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.gui.workbench.bench import Workbench
from pdp_desktop.gui.workbench.buffer_trials import BufferTrials
from pdp_desktop.tables.layout import SETTINGS
from solver.planning import delays_text
from solver.result import Result

USUAL_BUFFERS = (0.0, 3.0, 6.0, 12.0, 24.0)
MOST_BUFFERS = 8
LONGEST = SETTINGS.column("buffer").maximum


def typed_buffers(text: str) -> list[float]:
    """Hours between spaces or semicolons. A comma between digits is a decimal mark. Raises ValueError."""
    words = [word.strip(",") for word in re.split(r"[\s;]+", text) if word.strip(",")]
    for word in words:
        if not re.fullmatch(r"\d+([.,]\d\d?)?", word) or float(word.replace(",", ".")) > LONGEST:
            raise ValueError(
                f'"{word[:20]}" is not a buffer; expected hours up to {LONGEST:,.0f}, as in 0 6 12'
            )
    buffers = sorted({float(word.replace(",", ".")) for word in words})
    if not 1 <= len(buffers) <= MOST_BUFFERS:
        raise ValueError(f"Give 1 to {MOST_BUFFERS} buffers, as in 0 6 12")
    return buffers


class SafetyDialog(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.setWindowTitle("The price of safety")
        self.bench, self.study = bench, BufferTrials(bench.document, self)
        self.plot, self.table = SafetyPlot(), SafetyTable()
        self.sentence, self.progress = label(wrap=True), label(role="strong", wrap=True)
        self.buffers = QLineEdit()
        self.buffers.setAccessibleName("Buffers in hours")
        self.solve_button = button("&Solve", self.solve)
        self.stop_button = button("S&top", self.study.stop)
        self.take_button = button("Take this &plan", self._take_current)
        self._lay_out()
        stack = bench.document.undo_stack  # the main window's keys do not reach this one
        self.addActions(
            [action(self, "Undo", stack.undo, "Ctrl+Z"), action(self, "Redo", stack.redo, "Ctrl+Y")]
        )

        self.buffers.returnPressed.connect(self.solve)
        self.plot.chosen.connect(self.study.take)
        self.table.chosen.connect(self.study.take)
        self.table.selectionModel().currentRowChanged.connect(self._enable)
        self.study.changed.connect(self._refresh)
        self.study.progressed.connect(self._show_progress)
        self.finished.connect(self.study.stop)
        bench.solver.started.connect(self.study.stop)  # two solves would each get half the processor
        bench.document.opened.connect(self.close)

    def begin(self) -> None:
        """Plans that still hold are shown again; otherwise the solves start at once."""
        self.bench.finish_typing()
        if (case := self.bench.document.case) is None:
            return
        self.show()
        self.raise_()
        self.activateWindow()
        self._refresh()
        self.table.setFocus()
        if not (self.study.trials or self.study.waiting):
            if not self.buffers.isModified():
                usual = sorted({*USUAL_BUFFERS, round(case.settings.buffer, 2)})
                self.buffers.setText("  ".join(f"{hours:g}" for hours in usual))
            self.solve()

    def solve(self) -> None:
        try:
            buffers = typed_buffers(self.buffers.text())
        except ValueError as error:
            self._refresh()
            self.progress.setText(str(error))
            return
        self.bench.finish_typing()
        self.bench.solver.finish()
        if self.bench.document.case is not None:
            self.study.start(buffers, self.bench.panel.options())

    def _lay_out(self) -> None:
        top, bottom, body = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(name := label("&Buffers (h)"))
        name.setBuddy(self.buffers)
        for widget in (self.buffers, self.solve_button, self.stop_button):
            top.addWidget(widget)
        bottom.addWidget(self.progress, 1)
        bottom.addWidget(self.take_button)
        bottom.addWidget(button("Close", self.close))
        body.addWidget(self.sentence)
        body.addLayout(top)
        body.addWidget(self.plot, 1)
        body.addWidget(self.table)
        body.addLayout(bottom)
        self.resize(820, 600)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        study, case = self.study, self.bench.document.case
        if case:
            self.sentence.setText(
                "A buffer has every ship ready that many hours before each window closes. "
                f"The plans are tried with {delays_text(case.settings)}, which you can change in Settings."
            )
        if case is None:
            state = "The case has faults to mend."
        elif study.outdated:
            state = "The case has changed. Solve again."
        elif study.waiting:
            state = self._solving()
        elif any(trial.risk for trial in study.trials):
            state = "Click a point to take that plan, with its buffer."
        else:
            state = "No plan was found."
        self.progress.setText(state)
        self.plot.show_trials(study.trials, self.bench.views.checked, state)
        self.table.show_trials(study.trials, self.bench.views.checked.currency)
        self._enable()

    def _solving(self) -> str:
        done, waiting = len(self.study.trials), self.study.waiting
        return f"Solving with a buffer of {waiting[0]:g} h ({done + 1} of {done + len(waiting)})"

    def _show_progress(self, result: Result) -> None:
        limit = result.options.time_limit
        self.progress.setText(f"{self._solving()}: {result.phase}, {result.seconds:.0f} s of {limit:.0f}")

    def _enable(self) -> None:
        running, trial = bool(self.study.waiting), self.table.current
        self.solve_button.setEnabled(not running and self.bench.document.case is not None)
        self.stop_button.setEnabled(running)
        self.take_button.setEnabled(bool(trial and trial.risk and trial is not self.study.in_hand))

    def _take_current(self) -> None:
        if trial := self.table.current:
            self.study.take(trial)
