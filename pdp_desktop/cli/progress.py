"""What a solve shows while it runs: a line on standard error, and the `--events` file."""

import contextlib
import json
import shutil
import sys
import threading
import time
from dataclasses import asdict
from pathlib import Path
from typing import Self, TextIO

from pdp_desktop.cli.arguments import STANDARD_OUTPUT
from pdp_desktop.cli.console import Refusal, warn, write
from solver.events import Event, Notice, Phase, PhaseStarted
from solver.money import money_text
from solver.result import Result

REDRAW_SECONDS = 0.2
LOG_SECONDS = 2.0  # between lines, where standard error is not a terminal


def progress_text(result: Result, seconds: float, currency: str = "") -> str:
    cost, bound = ("-" if x is None else money_text(x, currency, 0) for x in (result.cost, result.bound))
    gap = "-" if result.gap is None else f"{result.gap * 100:.2f} %"
    left_out = f"  {result.left_out} left out" if result.left_out else ""
    return f"{seconds:6.1f} s  cost {cost}  bound {bound}  gap {gap}{left_out}  {result.phase}"


class ProgressLine:
    """Redrawn in place on a terminal, with a running clock. Elsewhere, a line when there is news."""

    def __init__(self, currency: str = "") -> None:
        self._currency = currency
        self._terminal = sys.stderr.isatty()
        self._latest = (Result(), time.monotonic())
        self._shown = Result()
        self._width = 0
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._clock = threading.Thread(target=self._tick, daemon=True)

    def __enter__(self) -> Self:
        self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._clock.join()
        self._erase()

    def update(self, event: Event, result: Result) -> None:
        self._latest = (result, time.monotonic())
        if isinstance(event, Notice):
            with self._lock:
                self._erase()
                warn(f"Note: {event.text}")
        elif self._shown.plan is None or (isinstance(event, PhaseStarted) and event.phase is Phase.COMPILING):
            self._draw()

    def _tick(self) -> None:
        while not self._ended.wait(REDRAW_SECONDS if self._terminal else LOG_SECONDS):
            self._draw()

    def _draw(self) -> None:
        with self._lock:
            result, heard = self._latest
            text = progress_text(result, result.seconds + time.monotonic() - heard, self._currency)
            if self._terminal:
                text = text[: shutil.get_terminal_size().columns - 1]
                write(sys.stderr, "\r" + text.ljust(self._width))
                self._width = len(text)
            elif progress_text(result, 0) != progress_text(self._shown, 0):
                warn(text)
            self._shown = result

    def _erase(self) -> None:
        if self._width:
            write(sys.stderr, "\r" + " " * self._width + "\r")
            self._width = 0


class EventFile:
    """A JSON line for each better cost or bound. A failure to write does not end the solve."""

    def __init__(self, path: Path | None) -> None:
        self.failed = False
        self._path, self._written = path, 0
        self._file: TextIO | None = None

    def __enter__(self) -> Self:
        try:
            if self._path is not None:
                to_file = self._path != STANDARD_OUTPUT
                self._file = self._path.open("w", encoding="utf-8") if to_file else sys.stdout
        except OSError as error:
            raise Refusal(f"Cannot write {self._path}: {error.strerror}.") from None
        return self

    def __exit__(self, *_: object) -> None:
        if self._file is not None and self._file is not sys.stdout:
            with contextlib.suppress(OSError):
                self._file.close()

    def update(self, result: Result) -> None:
        lines = "".join(json.dumps(asdict(sample)) + "\n" for sample in result.history[self._written :])
        self._written = len(result.history)
        if lines and self._file is not None and not write(self._file, lines):
            self.failed = True
