"""Time to the window, and the longest stall of its event loop while a workbook is solved and redrawn.

    python benchmarks/window.py [WORKBOOK] [--seconds 30] [--runs 3] [--tour]

Each run is a new process, timed from before Python starts. Use a real display, or `xvfb-run -a`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import cycle, pairwise
from pathlib import Path

TICK_MILLISECONDS = 5
TOUR_MILLISECONDS = 1000


def measure(
    workbook: Path | None, seconds: int, tour: bool, launched: float, folder: Path
) -> dict[str, float]:
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtTest import QTest

    from pdp_desktop.gui.app import Preferences, application, shown_window

    preferences = Preferences(folder)
    app, window = application(preferences), shown_window(preferences)
    window.resize(1366, 700)
    QTest.qWaitForWindowExposed(window)
    app.processEvents()
    shown = time.time()
    window.solver.warm_up()
    window.files.open(workbook) if workbook else window.files.open_example()
    app.processEvents()
    opened = time.time()

    ticks = [time.perf_counter()]
    clock = QTimer(interval=TICK_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
    clock.timeout.connect(lambda: ticks.append(time.perf_counter()))
    clock.start()
    bench = window.bench
    pages = [(bench.views.tabs, index) for index in range(bench.views.tabs.count())]
    pages += [(bench.tabs, index) for index in (*range(1, bench.tabs.count()), 0)]
    turns = cycle(partial(tabs.setCurrentIndex, index) for tabs, index in pages)
    guide = QTimer(interval=TOUR_MILLISECONDS)
    guide.timeout.connect(lambda: next(turns)())
    if tour:
        guide.start()
    loop = QEventLoop()
    window.solver.finished.connect(lambda: QTimer.singleShot(500, loop.quit))  # the last redraw counts
    bench.panel.time_limit.setValue(seconds)
    bench.solve()
    if not window.solver.running:
        sys.exit("The workbook has faults.")
    loop.exec()
    window.solver.close()
    window.recovery.close()
    stalls = sorted(later - earlier for earlier, later in pairwise(ticks))
    return {
        "window up (s)": shown - launched,
        "workbook open (s)": opened - shown,
        "longest stall (ms)": stalls[-1] * 1000,
        "stalls over 100 ms": sum(stall > 0.1 for stall in stalls),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("workbook", nargs="?", type=Path, help="the example if left out")
    parser.add_argument("--seconds", type=int, default=30, help="the solve's time limit")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--tour", action="store_true", help="turn to the next view or table every second")
    parser.add_argument("--launched", type=float, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.launched:
        with tempfile.TemporaryDirectory() as folder:
            figures = measure(
                arguments.workbook, arguments.seconds, arguments.tour, arguments.launched, Path(folder)
            )
        print(json.dumps(figures))
        return
    command = [sys.executable, *sys.argv, "--launched"]
    runs = [json.loads(subprocess.check_output([*command, str(time.time())])) for _ in range(arguments.runs)]
    print("| figure | median | worst |\n| --- | --- | --- |")
    for name in runs[0]:
        values = [run[name] for run in runs]
        print(f"| {name} | {statistics.median(values):.3g} | {max(values):.3g} |")


if __name__ == "__main__":
    main()
