"""What happens on an error that nothing expected."""

import logging
import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.files import Recovery
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.log import log_path


class CrashGuard(QObject):
    """An exception hook that logs the error, saves the planner's work and says so."""

    _raised = Signal(str)

    def __init__(self, window: QWidget, recovery: Recovery) -> None:
        super().__init__(window)
        self._window, self._recovery = window, recovery
        self._seen: set[str] = set()
        self._telling = False
        # Queued: the error may come from another thread, or from the middle of a repaint.
        self._raised.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._seen:  # one that repeats must not keep the planner from Save
            self._seen.add(details)
            logging.getLogger(__name__).error("Unexpected error\n%s", details)
            self._raised.emit(details)

    def _tell(self, details: str) -> None:
        if self._telling:
            return
        work = "A recovery copy of your work could not be written. Save it under another name now."
        self._telling = True
        try:
            if self._recovery.write():
                work = "Your work is safe: if the program ends before you save, the next start offers it."
        finally:
            text = f"Something went wrong inside PDP Desktop.\n\n{work}\n\nThe log is in {log_path()}"
            dialogs.tell(self._window, "Unexpected error", text, details)
            self._telling = False
