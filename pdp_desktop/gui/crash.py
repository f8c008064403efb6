"""What happens on an error that nothing expected."""

import logging
import traceback
from types import TracebackType

from PySide6.QtWidgets import QWidget

from pdp_desktop.gui import dialogs
from pdp_desktop.gui.recovery import Recovery
from pdp_desktop.log import log_path


class CrashGuard:
    """An exception hook that logs the error, saves the planner's work and says so."""

    def __init__(self, window: QWidget, recovery: Recovery) -> None:
        self._window, self._recovery = window, recovery
        self._told: set[str] = set()
        self._telling = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        saved = self._recovery.write()
        # An error in a repaint comes again and again; the planner must still reach Save.
        if details in self._told:
            return
        logging.getLogger(__name__).error("Unexpected error\n%s", details)
        self._told.add(details)
        if self._telling:
            return
        work = (
            "Your work is safe: if PDP Desktop closes before you save, it is offered at the next start."
            if saved
            else "A recovery copy of your work could not be written. Save it under another name now."
        )
        self._telling = True
        try:
            text = f"Something went wrong inside PDP Desktop.\n\n{work}\n\nThe log is in {log_path()}"
            dialogs.tell(self._window, "Unexpected error", text, details)
        finally:
            self._telling = False
