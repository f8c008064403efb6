"""The dialog that previews a list, matches its headings to columns, and brings it in."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QRadioButton, QTableWidget, QTableWidgetItem, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.files.list_fields import DENSITY_WANTED, MeaningBox, Unknowns
from pdp_desktop.gui.files.set_up import place_sites
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.convention_questions import read_asking
from pdp_desktop.gui.widgets.labels import count, text_list
from pdp_desktop.new_case import unknown_sites
from pdp_desktop.spreadsheet import WorkbookError, fault_lines
from pdp_desktop.tables import Ambiguity, Conventions, Tables
from pdp_desktop.tables.layout import SITES, Sheet
from pdp_desktop.workbook.reading import (
    DensityUnknown,
    Imported,
    Preview,
    YearUnknown,
    import_sheet,
    meaning_name,
    preview_sheet,
)

MOST_LINES = 100


class ImportDialog(dialogs.Form):
    def __init__(
        self, parent: QWidget, tables: Tables, path: Path, preview: Preview, remembered: dict[str, str]
    ) -> None:
        sentence = (
            f"Under each heading of {path.name}, choose the column of {preview.sheet.name} that it fills."
        )
        super().__init__(parent, f"Import into {preview.sheet.name}", sentence, "Import")
        self._tables, self._path, self._remembered = tables, path, remembered
        self.resize(1100, 560)
        self.page = QComboBox()
        self.page.addItems(preview.pages)
        self.page.setCurrentText(preview.page)
        self.page.activated.connect(self._turn_page)
        self.fields.addRow("&Sheet", self.page)
        self.fields.setRowVisible(self.page, len(preview.pages) > 1)
        self.unknowns = Unknowns(self.fields, self._try)
        self.table = QTableWidget()
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.merge = QRadioButton("&Merge by name: add and update, and keep the other rows")
        self.replace = QRadioButton("&Replace the whole list")
        self.merge.setChecked(True)
        self.merge.toggled.connect(self._try)
        ways = QHBoxLayout()
        ways.addWidget(self.merge)
        ways.addWidget(self.replace, 1)
        self.outcome = text_list("What importing will do")
        self.outcome.setFixedHeight(self.fontMetrics().height() * 7)
        self.body.insertWidget(2, self.table, 1)
        self.body.insertLayout(3, ways)
        self.body.insertWidget(4, self.outcome)
        self._show(preview)

    def mapping(self) -> dict[str, str | None]:
        return {heading: box.meaning for heading, box in self.columns.items()}

    def choices(self) -> dict[str, str]:
        """The matches that are the planner's own, to be remembered."""
        return {
            heading: key or ""
            for heading, key in self.mapping().items()
            if key != self._preview.mapping[heading] or heading in self._remembered
            if not heading.startswith("[")  # a column without a heading is another in the next file
        }

    def importer(self) -> Callable[[Conventions], Imported]:
        """The import as it is set now. It outlives the dialog, for questions asked afterwards."""
        run = partial(import_sheet, self._tables, self._preview, self.mapping(), merge=self.merge.isChecked())
        density, year = self.unknowns.density, self.unknowns.year
        return lambda conventions: run(conventions=conventions, density=density, year=year)

    def _show(self, preview: Preview) -> None:
        self._preview = preview
        self.columns: dict[str, MeaningBox] = {}
        self.table.clear()
        self.table.setRowCount(len(preview.rows) + 1)
        self.table.setColumnCount(len(preview.headings))
        self.table.setHorizontalHeaderLabels(list(preview.headings))
        for column, heading in enumerate(preview.headings):
            for row, texts in enumerate(preview.rows, 1):
                self.table.setItem(row, column, QTableWidgetItem(texts[column]))
            box = self.columns[heading] = MeaningBox(preview.sheet, heading, preview.guesses[heading].options)
            if self._remembered.get(heading) != "":
                box.show_meaning(preview.mapping[heading])
            box.currentIndexChanged.connect(self._try)
            self.table.setCellWidget(0, column, box)
        self._try()
        self.table.resizeColumnsToContents()

    def _turn_page(self) -> None:
        try:
            self._show(
                preview_sheet(self._path, self._preview.sheet, self.page.currentText(), self._remembered)
            )
        except WorkbookError as error:
            self.page.setCurrentText(self._preview.page)
            dialogs.tell(self, "Nothing to import there", str(error))

    def _try(self) -> None:
        """Say what importing would do, before it is done."""
        possible, beside = True, self._preview.side_columns(self.mapping())
        for heading, box in self.columns.items():
            box.show_beside(beside.get(heading))
        self.unknowns.ask_density(bool(self._preview.weighed(self.mapping())))
        try:
            imported = self.importer()(Conventions())
            notes = sorted(imported.notes, key=lambda note: (bool(note.cell), not note.warning))
            faults = [f for f in imported.faults if not (f.unknown and f.unknown.sheet == SITES.name)]
            lines = [
                *(f"✖ {line}" for line in fault_lines(faults)),
                *(f"⚠ {doubt}" for doubt in imported.doubts),
            ]
            lines += map(str, notes)
            if len(faults) < len(imported.faults):
                new = count(len(unknown_sites(imported.tables)), "site")
                lines.insert(0, f"{new} not in Sites: you will be asked to place or merge them.")
            if faults:
                lines.insert(
                    0,
                    f"{count(len(faults), 'faulty cell')} will be marked, for you to mend.",
                )
        except YearUnknown:
            self.unknowns.ask_year(True)
            self._try()
            return
        except DensityUnknown:
            lines, possible = [f"? {DENSITY_WANTED}"], False
        except Ambiguity as ambiguity:
            lines = [f"{question.prompt}. You will be asked." for question in ambiguity.questions]
        except WorkbookError as error:
            lines, possible = [f"✖ {line}" for line in fault_lines(error.faults)], False
        self.outcome.clear()
        self.outcome.addItems([*self._questions(), *lines][:MOST_LINES])
        self.ok.setEnabled(possible)

    def _questions(self) -> list[str]:
        preview, lines = self._preview, []
        chosen = {heading: meaning for heading, meaning in self.mapping().items() if meaning}
        for heading, options in preview.questions(chosen).items():
            if preview.guesses[heading].options:
                names = " or ".join(meaning_name(preview.sheet, meaning) for meaning in options)
                lines.append(f'? "{heading}" may be {names}. It is not read until you choose.')
        return lines


def import_into(
    parent: QWidget, document: Document, preferences: Preferences, sheet: Sheet, path: Path
) -> None:
    remembered = preferences.mapping(sheet.name)
    try:
        with dialogs.waiting():
            preview = preview_sheet(path, sheet, mapping=remembered)
            dialog = ImportDialog(parent, document.tables, path, preview, remembered)
        if not dialog.confirmed():
            return
        preferences.mapped(sheet.name, dialog.choices())
        imported = read_asking(parent, dialog.importer())
    except WorkbookError as error:
        dialogs.tell(parent, "Not imported", f"{path.name} cannot be imported.\n\n{error}")
        return
    if imported:
        notes = tuple(replace(note, title=path.name, row=None) for note in imported.notes)
        tables = imported.tables
        if sheet is not SITES and set(unknown_sites(tables)) - set(unknown_sites(document.tables)):
            tables = place_sites(parent, tables) or tables
        document.edit(f"Import {path.name}", tables, notes)
