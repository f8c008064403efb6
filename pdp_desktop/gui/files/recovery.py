"""A copy of unsaved work, kept up to date and offered after a crash."""

import io
import json
import logging
import uuid
import zipfile
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer

from pdp_desktop.gui.document import Document, Revision
from pdp_desktop.gui.files.file_commands import Files
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.spreadsheet import SaveError, write_atomically
from pdp_desktop.tables import Conventions, Placement, Tables, tables_from_json, tables_to_json
from pdp_desktop.workbook.scenario_sheet import Scenario
from pdp_desktop.workbook.source import Source
from solver.plan import Action, HeldStop, Plan, Route, Stop

DELAY_MILLISECONDS = 1000
SPARE_TEXTS = 6
RECOVER, DISCARD = "Recover them", "Discard them"
log = logging.getLogger(__name__)


class Recovery(QObject):
    """Each window has a file of its own, locked for as long as its process lives."""

    def __init__(self, files: Files, folder: Path) -> None:
        super().__init__(files)
        self._window, self._document, self._folder = files.window, files.document, folder
        self._path = folder / f"{uuid.uuid4().hex}.zip"
        self._lock = _lock_of(self._path)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.write)
        self._written: tuple[object, ...] = ()
        self._texts: dict[int, tuple[Tables, str]] = {}
        self._document.changed.connect(self._soon)

    def write(self) -> bool:
        """Whether the work is now safe."""
        document = self._document
        state = (document.tables, document.revision.plan, document.revision.scenarios, document.source)
        try:
            if not document.modified:
                self._written = ()
                self._path.unlink(missing_ok=True)
            elif state != self._written:
                self._folder.mkdir(parents=True, exist_ok=True)
                if not self._lock.isLocked():
                    self._lock.tryLock(0)
                write_atomically(self._path, _packed(document, self._as_text))
                self._written = state
        except (OSError, SaveError):
            log.exception("The recovery copy was not written")
            return False
        return True

    def close(self) -> None:
        self._timer.stop()
        self._path.unlink(missing_ok=True)
        self._lock.unlock()

    def offer(self) -> bool:
        """Ask about what a crashed window left. True if it is now the open case."""
        for path in sorted(self._folder.glob("*.zip"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_of(path)
            if lock.tryLock(0):
                try:
                    if self._offer(path):
                        return True
                finally:
                    lock.unlock()
        return False

    def _offer(self, path: Path) -> bool:
        try:
            name, source, saved, revision = _unpacked(path)
        except (OSError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
            log.exception("%s is damaged", path)
            kept = path.replace(path.with_suffix(".damaged"))
            dialogs.tell(
                self._window, "Recovery", f"Unsaved work was found, but it is damaged. It is in {kept}"
            )
            return False
        when = datetime.fromtimestamp(path.stat().st_mtime)
        text = f"PDP Desktop ended with unsaved changes to {name}, last made on {when:%Y-%m-%d at %H:%M}."
        answer = dialogs.ask(self._window, "Recover unsaved changes", text, [RECOVER, DISCARD])
        if answer == RECOVER:
            self._document.open(saved, name, source)
            self._document.replan("Recover", revision)
        if answer == DISCARD or (answer == RECOVER and self.write()):
            path.unlink()
        return answer == RECOVER

    def _as_text(self, tables: Tables) -> str:
        """During a solve only the plan changes, so the tables are not spelt out again."""
        if id(tables) not in self._texts:
            if len(self._texts) > len(self._document.revision.scenarios) + SPARE_TEXTS:
                self._texts.clear()
            self._texts[id(tables)] = (tables, tables_to_json(tables))
        return self._texts[id(tables)][1]

    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only its owner's death frees it
    return lock


def _packed(document: Document, as_text: Callable[[Tables], str]) -> bytes:
    revision, source = document.revision, document.source
    state = {
        "name": document.name,
        "saved": as_text(document.saved.tables),
        "stale": revision.stale,
        "cases": [
            [case.name, as_text(case.tables), case.plan]
            for case in (Scenario("", revision.tables, revision.plan), *revision.scenarios)
        ],
        "source": source
        and {
            "path": str(source.path),
            "tables": as_text(source.tables),
            "placements": source.tables.placements,
            "conventions": source.conventions,
        },
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("state.json", json.dumps(state, default=_plain))
        archive.writestr("source.xlsx", source.content if source else b"")
    return content.getvalue()


def _unpacked(path: Path) -> tuple[str, Source | None, Revision, Revision]:
    """The case's name, its file, and its revision as last saved and as it was left."""
    with zipfile.ZipFile(path) as archive:
        state, content = json.loads(archive.read("state.json")), archive.read("source.xlsx")
    source = None
    if file := state["source"]:
        placements = {name: Placement(**fields) for name, fields in file["placements"].items()}
        tables = replace(tables_from_json(file["tables"]), placements=placements)
        source = Source(Path(file["path"]), content, tables, Conventions(**file["conventions"]))
    case, *scenarios = (
        Scenario(name, tables_from_json(text), _plan(plan)) for name, text, plan in state["cases"]
    )
    saved = Revision(tables_from_json(state["saved"]))
    return state["name"], source, saved, Revision.of(case.tables, case.plan, scenarios, state["stale"])


def _plain(value: object) -> object:
    return value.isoformat() if isinstance(value, datetime) else vars(value)


def _stop(plain: Any) -> Stop:
    return Stop(plain["cargo"], Action(plain["action"]))


def _plan(plain: Any) -> Plan | None:
    return plain and Plan(
        tuple(
            Route(
                route["ship"],
                tuple(map(_stop, route["stops"])),
                tuple(
                    HeldStop(_stop(held["stop"]), datetime.fromisoformat(held["not_before"]))
                    for held in route.get("held", ())
                ),
            )
            for route in plain["routes"]
        )
    )
