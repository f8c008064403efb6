"""The background thread that drives the solver's process and relays what it reports."""

import logging
import threading
import time
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from pdp_desktop.runner import SolverProcess
from solver.case import Case
from solver.events import Event
from solver.options import Options
from solver.plan import Plan
from solver.planning import ConflictError
from solver.result import Result

REFRESH_MILLISECONDS = 200


class _Relay(threading.Thread):
    """Holds only the latest result, so that a burst of events costs the window one redraw."""

    def __init__(self, process: SolverProcess, case: Case, options: Options, start: Plan | None) -> None:
        super().__init__(name="pdp-relay", daemon=True)
        self.process, self._job = process, (case, options, start)
        self.latest = (Result(options), time.monotonic())

    def run(self) -> None:
        try:
            result = self.process.run(*self._job, on_event=self._heard)
        except ConflictError as conflict:
            result = replace(self.latest[0], failure=f"The decisions contradict each other.\n{conflict}")
        except Exception as error:
            logging.getLogger(__name__).exception("The solver's events could not be relayed")
            result = replace(self.latest[0], failure=f"The solver failed.\n{error!r}")
        self.latest = (result, time.monotonic())

    def _heard(self, _event: Event, result: Result) -> None:
        self.latest = (result, time.monotonic())


class Solver(QObject):
    """One solve at a time, with a spare process that has loaded its kernels before Solve is pressed."""

    started = Signal()
    progressed = Signal(object)  # Result
    finished = Signal(object)  # Result

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._spare: SolverProcess | None = None
        self._relay: _Relay | None = None
        self._keep_spare = False
        self._timer = QTimer(self, interval=REFRESH_MILLISECONDS)
        self._timer.timeout.connect(self._report)

    @property
    def running(self) -> bool:
        return self._relay is not None

    @property
    def pid(self) -> int | None:
        return self._relay.process.pid if self._relay else None

    def warm_up(self) -> None:
        self._keep_spare = True
        if self._spare is None and not self.running:
            self._spare = SolverProcess()

    def start(self, case: Case, options: Options, start: Plan | None) -> None:
        assert not self.running
        process, self._spare = self._spare or SolverProcess(), None
        self._relay = _Relay(process, case, options, start)
        self._relay.start()
        self._timer.start()
        self.started.emit()

    def stop(self) -> None:
        """End the solve; `finished` follows with the best plan."""
        if self._relay:
            self._relay.process.stop()

    def finish(self) -> None:
        """End the solve and emit `finished` before returning."""
        if self._relay:
            self.stop()
            self._relay.join()
            self._report()

    def close(self) -> None:
        self._keep_spare = False
        self.finish()
        if self._spare:
            self._spare.close()
            self._spare = None

    def _report(self) -> None:
        if self._relay is None:
            return
        alive = self._relay.is_alive()
        result, heard = self._relay.latest
        if alive:
            self.progressed.emit(replace(result, seconds=result.seconds + time.monotonic() - heard))
            return
        self._timer.stop()
        self._relay = None
        if self._keep_spare:
            self.warm_up()
        self.finished.emit(result)
