"""Opening, saving, importing and exporting, with every question that they raise.

The workbook's readers and writers are imported where they are used, so that the window is up sooner.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pdp_desktop.assets import resource
from pdp_desktop.gui.document import Document, Revision
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.convention_questions import read_asking
from pdp_desktop.hemmati import is_hemmati
from pdp_desktop.spreadsheet import ChangedOnDisk, Note, SaveError, WorkbookError, WouldLose, same_file
from pdp_desktop.tables import Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, Sheet

if TYPE_CHECKING:
    from pdp_desktop.workbook.reading import Workbook

WORKBOOKS = (".xlsx", ".xlsm")
OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".fods", ".xml")  # opened, and saved as .xlsx
LISTS = (*WORKBOOKS, *OTHER_WORKBOOKS, ".csv", ".htm", ".html", ".mht", ".mhtml")
WHOLE_CASE = "A whole case"
SAVE, DISCARD = "Save", "Discard the changes"
RETRY, OTHER_NAME, COPY = "Try again", "Choose another name…", "Save a copy…"
RELOAD, OVERWRITE = "Reload it and drop my changes", "Overwrite it"


class Files(QObject):
    about_to_use = Signal()  # a cell that is still being typed must be taken in

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self.window, self.document, self.preferences = window, document, preferences

    def may_leave(self) -> bool:
        """Whether the open case is saved, or the planner lets it go."""
        self.about_to_use.emit()
        if not self.document.modified:
            return True
        text = f"{self.document.name} has changes that are not saved."
        answer = dialogs.ask(self.window, "Unsaved changes", text, [SAVE, DISCARD])
        return self.save() if answer == SAVE else answer == DISCARD

    def new(self) -> None:
        if self.may_leave():
            self.document.open(Revision(Tables()), "New case")

    def choose(self) -> None:
        if path := self._file_to_open("Open a workbook", "Workbooks", (*WORKBOOKS, *OTHER_WORKBOOKS)):
            self.open(path)

    def open(self, path: Path) -> None:
        if self.may_leave() and (workbook := self._read(path)):
            self.adopt(workbook, path)
            self.preferences.opened(path)

    def open_example(self) -> None:
        """As a case without a file, so that the program's own copy is never written."""
        if self.may_leave() and (workbook := self._read(resource("example.xlsx"))):
            self.document.open(Revision(workbook.tables), "Example", notes=self._notes(workbook))

    def reload(self) -> None:
        self.about_to_use.emit()
        text = f"{self.document.name} has changes that are not saved."
        if not self.document.modified or dialogs.ask(self.window, "Reload", text, [RELOAD]):
            self._reload()

    def adopt(self, workbook: "Workbook", path: Path) -> None:
        revision = Revision.of(workbook.tables, workbook.plan, workbook.scenarios, workbook.stale)
        self.document.open(revision, path.name, workbook.source, self._notes(workbook), workbook.plan_faults)

    def dropped(self, path: Path) -> None:
        if not self.document.name or path.suffix.lower() not in set(LISTS) - set(WORKBOOKS):
            self.open(path)
            return
        sheets = {"Demand": DEMAND, "A fleet": FLEET}
        whole = [WHOLE_CASE] if path.suffix.lower() in OTHER_WORKBOOKS else []
        answer = dialogs.ask(self.window, "Import", f"What does {path.name} hold?", [*sheets, *whole])
        if answer == WHOLE_CASE:
            self.open(path)
        elif answer:
            self.import_sheet(sheets[answer], path)

    def import_sheet(self, sheet: Sheet, path: Path | None = None) -> None:
        from pdp_desktop.gui.files.import_dialog import import_into

        self.about_to_use.emit()
        if path := path or self._file_to_open(f"Import into {sheet.name}", "Spreadsheets", LISTS):
            import_into(self.window, self.document, self.preferences, sheet, path)

    def save(self) -> bool:
        path = self.document.path
        return self._save(path) if path and path.suffix.lower() in WORKBOOKS else self.save_as()

    def save_as(self) -> bool:
        path = dialogs.file_to_save(self.window, "Save as", self._suggestion(""))
        return path is not None and self._save(path)

    def export_plan(self) -> None:
        """A copy of the workbook with the result sheets. The open case stays with its own file."""
        self.about_to_use.emit()
        text = "The plan is stale: the case has changed since it was made."
        if self.document.revision.stale and not dialogs.ask(
            self.window, "Export the plan", text, ["Export it as it is"]
        ):
            return
        if path := dialogs.file_to_save(self.window, "Export the plan", self._suggestion(" plan")):
            self._save(path, as_copy=True)

    def write_template(self) -> None:
        from pdp_desktop.workbook.saving import write_template

        self._write_new("Write a template", self.preferences.last_folder() / "template.xlsx", write_template)

    def export(self, what: str, write: Callable[[Path], object]) -> None:
        self._write_new(f"Export the {what}", self._suggestion(f" {what}").with_suffix(".xlsx"), write)

    def _write_new(self, title: str, suggestion: Path, write: Callable[[Path], object]) -> None:
        path = dialogs.file_to_save(self.window, title, suggestion)
        while path:
            if self.document.path and same_file(path, self.document.path):
                dialogs.tell(self.window, title, f"{path.name} is the open case. Choose another name.")
                path = dialogs.file_to_save(self.window, title, suggestion)
                continue
            try:
                with dialogs.waiting():
                    write(path)
            except SaveError as error:
                path = self._after(error)
            else:
                self.document.said.emit(f"Wrote {path}")
                return

    def _save(self, path: Path | None, as_copy: bool = False) -> bool:
        overwrite = accept_losses = False
        while path:
            try:
                self._write(path, as_copy, overwrite, accept_losses)
                return True
            except ChangedOnDisk as error:
                text = f"{path.name} was changed by another program after it was opened here."
                answer = dialogs.ask(self.window, "Changed on disk", text, [COPY, RELOAD, OVERWRITE])
                if answer == RELOAD:
                    self._reload()
                overwrite = answer == OVERWRITE
                if not overwrite:
                    path = (
                        dialogs.file_to_save(self.window, "Save a copy", error.suggestion)
                        if answer == COPY
                        else None
                    )
            except WouldLose as error:
                losses = "".join(f"\n• {loss}" for loss in error.losses)
                text = (
                    f"A saved workbook cannot keep:{losses}\n\nSave a copy, and the original stays as it is."
                )
                accept_losses = dialogs.ask(self.window, "Not everything can be kept", text, [COPY]) == COPY
                path = (
                    dialogs.file_to_save(self.window, "Save a copy", error.suggestion)
                    if accept_losses
                    else None
                )
            except SaveError as error:
                path = self._after(error)
        return False

    def _write(self, path: Path, as_copy: bool, overwrite: bool, accept_losses: bool) -> None:
        from pdp_desktop.workbook.saving import save_workbook

        self.about_to_use.emit()
        document, revision = self.document, self.document.revision
        with dialogs.waiting():
            saved = save_workbook(
                path,
                revision.tables,
                document.source,
                result=document.result,
                plan=revision.plan,
                scenarios=revision.scenarios,
                overwrite=overwrite,
                accept_losses=accept_losses,
            )
        if not as_copy or (document.path and same_file(path, document.path)):
            document.mark_saved(revision, saved.source)
        self.preferences.opened(path)
        document.said.emit(f"Saved {path}")
        if warnings := [str(note) for note in saved.notes if note.warning]:
            dialogs.inform(self.window, f"Saved {path.name}", "\n".join(warnings))

    def _after(self, error: SaveError) -> Path | None:
        """Where to try next."""
        answer = dialogs.ask(self.window, "Not saved", str(error), [OTHER_NAME, RETRY])
        if answer == OTHER_NAME:
            return dialogs.file_to_save(self.window, "Save as", error.suggestion)
        return error.path if answer == RETRY else None

    def _reload(self) -> None:
        if (path := self.document.path) and (workbook := self._read(path)):
            self.adopt(workbook, path)

    def _read(self, path: Path) -> "Workbook | None":
        from pdp_desktop.workbook.reading import read_workbook

        try:
            return read_asking(self.window, lambda conventions: read_workbook(path, conventions))
        except WorkbookError as error:
            advice = "It is a Hemmati instance, which only `pdp solve` reads." if is_hemmati(path) else error
            dialogs.tell(self.window, "Not opened", f"{path.name} cannot be opened.\n\n{advice}")
            return None

    def _notes(self, workbook: "Workbook") -> tuple[Note, ...]:
        """Those on how the file was read. The others are worked out again after each edit."""
        current = build_case(workbook.tables, workbook.plan).notes
        return tuple(note for note in workbook.notes if note not in current)

    def _file_to_open(self, title: str, kind: str, endings: tuple[str, ...]) -> Path | None:
        patterns = " ".join(f"*{ending}" for ending in endings)
        return dialogs.file_to_open(
            self.window, title, self.preferences.last_folder(), f"{kind} ({patterns})"
        )

    def _suggestion(self, ending: str) -> Path:
        path = self.document.path or self.preferences.last_folder() / f"{self.document.name}.xlsx"
        if path.suffix.lower() not in WORKBOOKS:
            path = path.with_suffix(".xlsx")
        return path.with_stem(path.stem + ending)
