"""Opening, saving, importing and exporting, with every question that they raise.

The workbook's readers and writers are imported where they are used, so that the window is up sooner.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from pdp_desktop.assets import resource
from pdp_desktop.gui.document import Document, Revision
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.convention_questions import read_asking
from pdp_desktop.hemmati import is_hemmati
from pdp_desktop.spreadsheet import ChangedOnDisk, Note, SaveError, WorkbookError, WouldLose, same_file
from pdp_desktop.tables import Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, Matrix, Sheet

if TYPE_CHECKING:
    from pdp_desktop.new_case import OwnList
    from pdp_desktop.workbook.reading import Workbook

WORKBOOKS = (".xlsx", ".xlsm")
OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods", ".fods", ".xml")  # opened, and saved as .xlsx
LISTS = (*WORKBOOKS, *OTHER_WORKBOOKS, ".csv", ".htm", ".html", ".mht", ".mhtml")
WHOLE_CASE, NEW_CASE = "A whole case", "Start a new case from it"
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
        if path := self._file_to_open("Open a workbook or a list", "Spreadsheets", LISTS):
            self.open(path)

    def open(self, path: Path) -> None:
        """A list, or a workbook without sites, starts the set-up."""
        if not self.may_leave():
            return
        if (lists := _lists_alone(path)) and (self._set_up(lists) or not _has_our_sheets(lists)):
            return
        if workbook := self._read(path):
            self.adopt(workbook, path)
            self.preferences.opened(path)

    def set_up(self, paths: Sequence[Path] = ()) -> None:
        from pdp_desktop.gui.files.set_up import lists_of

        if not paths:
            patterns = " ".join(f"*{ending}" for ending in LISTS)
            title, folder = "Choose your fleet and demand lists", self.preferences.last_folder()
            kinds = f"Spreadsheets ({patterns});;All files (*)"
            paths = [
                Path(name) for name in QFileDialog.getOpenFileNames(self.window, title, str(folder), kinds)[0]
            ]
        if not paths or not self.may_leave():
            return
        lists = [own for path in paths for own in lists_of(self.window, path)]
        sheets = [own.sheet for own in lists]
        if twins := [own.path.name for own in lists if sheets.count(own.sheet) > 1]:
            text = f"{' and '.join(twins)} are lists of one kind, and a case has one of each."
            dialogs.tell(
                self.window, "Not opened", f"{text} Start with one, and import the other to merge it."
            )
        elif lists:
            self._set_up(lists)

    def place_sites(self) -> None:
        from pdp_desktop.gui.files.set_up import place_sites

        self.about_to_use.emit()
        if tables := place_sites(self.window, self.document.tables):
            self.document.edit("Place sites", tables)

    def _set_up(self, lists: Sequence["OwnList"]) -> bool:
        from pdp_desktop.gui.files.set_up import Guide

        def pick(title: str) -> Path | None:
            return self._file_to_open(title, "Spreadsheets", LISTS, lists[0].path.parent)

        if founded := Guide(self.window, self.preferences, pick).run(lists):
            self.document.open(Revision(founded.tables), "New case", notes=founded.notes)
            self.document.saved = Revision(Tables())  # no file holds it yet
            self.document.changed.emit()
        return founded is not None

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

    def dropped(self, path: Path, *others: Path) -> None:
        if others:
            self.set_up([path, *others])
            return
        lists = _lists_alone(path)
        plain = path.suffix.lower() in set(LISTS) - set(WORKBOOKS)
        if len(lists) > 1 or not (self.document.name and (lists or plain)):
            self.open(path)
            return
        sheets = {"Demand": DEMAND, "A fleet": FLEET}
        whole = [WHOLE_CASE] if path.suffix.lower() in OTHER_WORKBOOKS else []
        text = f"What does {path.name} hold?"
        if lists:
            sheets, whole = {f"Import into {lists[0].sheet.name}": lists[0].sheet}, [NEW_CASE]
            text = f"{path.name} is a {lists[0].sheet.name.lower()} list."
        answer = dialogs.ask(self.window, "Import", text, [*sheets, *whole])
        if answer in whole:
            self.open(path)
        elif answer:
            self.import_sheet(sheets[answer], path)

    def import_sheet(self, sheet: Sheet | Matrix, path: Path | None = None) -> None:
        from pdp_desktop.gui.files.import_dialog import import_into
        from pdp_desktop.gui.files.matrix_import import import_matrix_into

        self.about_to_use.emit()
        if not (path := path or self._file_to_open(f"Import into {sheet.name}", "Spreadsheets", LISTS)):
            return
        if isinstance(sheet, Matrix):
            import_matrix_into(self.window, self.document, sheet, path)
        else:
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

    def _file_to_open(
        self, title: str, kind: str, endings: tuple[str, ...], folder: Path | None = None
    ) -> Path | None:
        patterns = " ".join(f"*{ending}" for ending in endings)
        return dialogs.file_to_open(
            self.window, title, folder or self.preferences.last_folder(), f"{kind} ({patterns})"
        )

    def _suggestion(self, ending: str) -> Path:
        path = self.document.path or self.preferences.last_folder() / f"{self.document.name}.xlsx"
        if path.suffix.lower() not in WORKBOOKS:
            path = path.with_suffix(".xlsx")
        return path.with_stem(path.stem + ending)


def _lists_alone(path: Path) -> list["OwnList"]:
    from pdp_desktop.new_case import lists_alone

    with dialogs.waiting():
        return [] if is_hemmati(path) else lists_alone(path)


def _has_our_sheets(lists: Sequence["OwnList"]) -> bool:
    """Such a workbook may be a case in the making, which opens as it is if the set-up is cancelled."""
    from pdp_desktop.workbook.reading import is_named

    return len(lists) > 1 and all(is_named(own.preview.page, own.sheet) for own in lists)
