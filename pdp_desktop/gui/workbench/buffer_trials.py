"""Solving the open case for one buffer after another, beside the plan in hand."""

import time
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from pdp_desktop.gui.document import Document, Planned
from pdp_desktop.gui.solving import ARC_METHODS, Solver
from pdp_desktop.gui.views import Trial
from pdp_desktop.tables import Tables
from solver.case import Case
from solver.check import check
from solver.events import Phase
from solver.options import Method, Options
from solver.plan import Plan
from solver.planning import risk_of
from solver.result import Result

LEAST_SECONDS = 3.0  # of a solve, part of which goes on starting its process


class BufferTrials(QObject):
    changed = Signal()
    progressed = Signal(object)  # Result

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.solver = document, Solver(self)
        self.trials: list[Trial] = []
        self.waiting: list[float] = []  # the buffers still to do, from the one being solved
        self.outdated = False  # the case changed, and the trials were dropped
        self._tables = Tables()
        self._case: Case | None = None
        self._options, self._ends, self._heard = Options(), 0.0, 0.0
        self._start: Plan | None = None
        self.solver.progressed.connect(self._progressed)
        self.solver.finished.connect(self._finished)
        document.changed.connect(self._follow_the_case)

    @property
    def in_hand(self) -> Trial | None:
        case, plan = self.document.case, self.document.revision.plan
        buffer = case.settings.buffer if case else None
        return next((t for t in self.trials if t.risk and (t.buffer, t.result.plan) == (buffer, plan)), None)

    def start(self, buffers: Sequence[float], options: Options) -> None:
        """The time limit is for them all."""
        self.stop()
        self._tables, self._case = self.document.tables.with_setting("buffer", None), self.document.case
        self._options = replace(options, method=Method.AUTO) if options.method in ARC_METHODS else options
        self._ends, self._start = time.monotonic() + options.time_limit, self.document.revision.plan
        self.trials, self.waiting, self.outdated = [], sorted(set(buffers)), False
        self._solve_next()

    def stop(self) -> None:
        """The plans so far stay, that of the solve which is cut short among them."""
        del self.waiting[1:]
        self.solver.finish()

    def take(self, trial: Trial) -> None:
        document, plan = self.document, trial.result.plan
        if plan is None or trial is self.in_hand:
            return
        tables = document.tables.with_setting("buffer", trial.buffer)
        revision = replace(document.revision, tables=tables, planned=Planned(plan, tables, trial.result))
        document.replan(f"Take the plan with a buffer of {trial.name}", revision)
        caveat = f": {trial.caveat}" if trial.caveat else ""
        document.said.emit(f"Took the plan with a buffer of {trial.name}{caveat}. Ctrl+Z undoes it.")

    def _with_buffer(self, hours: float) -> Case:
        assert self._case is not None
        return replace(self._case, settings=replace(self._case.settings, buffer=hours))

    def _solve_next(self) -> None:
        if self.waiting:
            self._heard = time.monotonic()
            share = max((self._ends - self._heard) / len(self.waiting), LEAST_SECONDS)
            case = self._with_buffer(self.waiting[0])
            self.solver.start(case, replace(self._options, time_limit=share), self._start)
        self.changed.emit()

    def _progressed(self, result: Result) -> None:
        before, self._heard = self._heard, time.monotonic()
        if result.phase is Phase.COMPILING:  # the later solves lose no time to it
            self._ends += self._heard - before
        self.progressed.emit(result)

    def _finished(self, result: Result) -> None:
        buffer = self.waiting.pop(0)
        if result.plan is not None or result.failure:
            self.trials.append(self._judged(buffer, result))
        self._start = result.plan or self._start
        self._solve_next()

    def _judged(self, buffer: float, result: Result) -> Trial:
        if result.plan is None:
            return Trial(buffer, result)
        case = self._with_buffer(buffer)
        verdict = check(case, result.plan)
        return Trial(buffer, result, verdict, risk_of(case, verdict))

    def _follow_the_case(self) -> None:
        if self._case is None:
            return
        case = self.document.case
        if case is None or not self.document.tables.with_setting("buffer", None).plans_as(self._tables):
            self.stop()
            self.trials, self._case, self.outdated = [], None, True
        elif replace(case.settings, buffer=0) != replace(self._case.settings, buffer=0):  # the delays
            self._case = case
            self.trials = [self._judged(trial.buffer, trial.result) for trial in self.trials]
        self.changed.emit()
