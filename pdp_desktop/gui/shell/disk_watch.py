"""Noticing that the open file has changed on disk, without ever waiting for the disk."""

import threading
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from pdp_desktop.gui.document import Document
from pdp_desktop.workbook.source import Source, changed_on_disk

POLL_MILLISECONDS = 50


class _Look(threading.Thread):
    """A daemon, so that a dead share does not hold up quitting either."""

    def __init__(self, source: Source) -> None:
        super().__init__(name="disk watch", daemon=True)
        self.source = source
        self.changed: bool | None = None  # None if the file could not be read

    def run(self) -> None:
        with suppress(OSError):
            self.changed = changed_on_disk(self.source)


class DiskWatch(QObject):
    found = Signal(bool)  # whether the file differs from what was last read or saved

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._source = document, document.source
        self._look: _Look | None = None
        self._again = False
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._collect)
        document.changed.connect(self._follow)

    def look(self) -> None:
        self._again = self._look is not None
        if self._source and not self._look:
            self._look = _Look(self._source)
            self._look.start()
            self._timer.start()

    def _follow(self) -> None:
        """After a save or an opening, what was found of the earlier file no longer counts."""
        if self._document.source is not self._source:
            self._source, self._look = self._document.source, None
            self._timer.stop()
            self.found.emit(False)

    def _collect(self) -> None:
        if self._look is None or self._look.is_alive():
            return
        changed, self._look = self._look.changed, None
        self._timer.stop()
        if changed is not None:
            self.found.emit(changed)
        if self._again:
            self.look()
