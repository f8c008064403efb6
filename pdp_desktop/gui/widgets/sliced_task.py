"""Slow work, done a slice at a time between events.

A busy Python thread would not do: every call from Qt into Python would wait for the interpreter's lock.
"""

import time
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

SLICE = 0.005  # seconds


class SlicedTask(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._steps: Iterator[object] | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._work)

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def start(self, steps: Iterator[object]) -> None:
        """Drop what was being done, and run these steps."""
        self._steps = steps
        self._timer.start(1)

    def stop(self) -> None:
        self._steps = None
        self._timer.stop()

    def finish(self) -> None:
        while self.busy:
            self._work()

    def _work(self) -> None:
        steps, deadline = self._steps, time.perf_counter() + SLICE
        for _ in steps or ():
            if time.perf_counter() > deadline or self._steps is not steps:
                return
        if self._steps is steps:
            self.stop()
