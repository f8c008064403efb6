"""Starting the window."""

import gc
import signal
import sys
import tempfile
import threading
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from pdp_desktop.assets import resource
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.shell import CrashGuard, MainWindow
from pdp_desktop.gui.startup import start_qt
from pdp_desktop.gui.views import land
from pdp_desktop.gui.widgets.theme import apply_theme


def application(preferences: Preferences) -> QApplication:
    app = QApplication.instance() or start_qt()
    assert isinstance(app, QApplication)
    app.setApplicationName("PDP Desktop")
    app.setDesktopFileName("pdp-desktop")
    app.setWindowIcon(QIcon(str(resource("icon.png"))))
    apply_theme(preferences.theme)
    return app


def shown_window(preferences: Preferences) -> MainWindow:
    """What is slow to load is loaded while the planner chooses a workbook, and never during a solve."""
    window = MainWindow(preferences)
    window.show()
    QApplication.processEvents()
    chart = threading.Thread(target=land.load, name="chart")
    chart.start()

    def settle() -> None:
        chart.join()
        gc.collect()
        gc.freeze()  # or each full collection walks the case and every module, and the window stutters

    gc.freeze()
    window.document.opened.connect(settle)
    return window


def run(path: Path | None, example: bool = False) -> int:
    preferences = Preferences()
    app = application(preferences)
    app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(preferences.theme))
    window = shown_window(preferences)
    sys.excepthook = CrashGuard(window, window.recovery)
    # Python's own handler would wait for the next event. Edits are in the recovery file.
    signal.signal(signal.SIGINT, signal.SIG_DFL)

    def begin() -> None:
        window.solver.warm_up()
        if window.recovery.offer():
            return
        if example:
            window.files.open_example()
        elif path is not None:
            window.files.open(path)

    QTimer.singleShot(0, begin)
    try:
        return app.exec()
    finally:
        window.solver.close()


def try_window(path: Path) -> None:
    """Show a workbook in every tab and close, asking nothing and touching no settings. Raises on failure."""
    from pdp_desktop.workbook.reading import read_workbook

    errors: list[BaseException] = []
    hook, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: errors.append(error)
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            preferences = Preferences(Path(folder))
            app, window = QApplication.instance() or application(preferences), MainWindow(preferences)
            window.show()
            window.files.adopt(read_workbook(path), path)
            for index in range(window.bench.tabs.count()):
                window.bench.tabs.setCurrentIndex(index)
                app.processEvents()
            window.close()
    finally:
        sys.excepthook = hook
    if errors:
        raise errors[0]
