"""Starting Qt, which aborts with misleading advice if it cannot reach a display."""

import logging
import os
import sys

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QRawFont
from PySide6.QtWidgets import QApplication

from pdp_desktop.desktop import no_font, why_qt_gave_up

UNUSABLE = 2  # the exit status

log = logging.getLogger(__name__)


def start_qt() -> QApplication:
    """Where Qt would abort, say why and exit. Raises DesktopError if no text could be drawn."""
    if sys.platform != "linux":
        return QApplication(sys.argv[:1])
    said: list[str] = []

    def hear(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
        log.info("Qt: %s", text)
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:
            try:
                error = why_qt_gave_up(said)
                log.error("%s", error)
                print(error, file=sys.stderr, flush=True)
            finally:
                os._exit(UNUSABLE)  # Qt aborts as soon as this returns

    qInstallMessageHandler(hear)
    try:
        app = QApplication(sys.argv[:1])
    finally:
        qInstallMessageHandler(None)
    if app.platformName() not in ("offscreen", "minimal") and not QRawFont.fromFont(app.font()).familyName():
        raise no_font()
    return app
