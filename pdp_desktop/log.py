"""The program's log: a rotating file in the user's own folder."""

import contextlib
import faulthandler
import logging
import os
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path

from pdp_desktop import __version__

MAX_BYTES = 1_000_000
OLD_FILES = 3


def log_path() -> Path:
    if sys.platform == "win32":
        folder = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "PDP Desktop"
    else:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "pdp-desktop"
    return folder / "pdp.log"


def start_logging() -> None:
    """Send the records of every logger to the file. Calling it again changes nothing."""
    root = logging.getLogger()
    if any(isinstance(handler, _LogFile) for handler in root.handlers):
        return
    try:
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = _LogFile(
            log_path(), maxBytes=MAX_BYTES, backupCount=OLD_FILES, encoding="utf-8", errors="backslashreplace"
        )
    except (OSError, RuntimeError):  # no home, or one that cannot be written: work goes on without a log
        root.addHandler(logging.NullHandler())
        return
    handler.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(name)s: %(message)s"))
    root.addHandler(handler)
    for package in ("pdp_desktop", "solver"):
        logging.getLogger(package).setLevel(logging.INFO)
    logging.getLogger(__name__).info("PDP Desktop %s on %s", __version__, sys.platform)


def log_crashes() -> None:
    """Send this process's standard error to the log, with the stack of each thread if native code crashes."""
    with contextlib.suppress(OSError, RuntimeError):
        sys.stderr = log_path().open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
        faulthandler.enable(sys.stderr)
        os.dup2(sys.stderr.fileno(), 2)


class _LogFile(RotatingFileHandler):
    def rotate(self, source: str, dest: str) -> None:
        # Windows cannot rename a log that a second window has open; it then grows until a later turn.
        try:
            super().rotate(source, dest)
        except PermissionError:
            return

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk loses the record, and does not print a traceback."""
