"""Bringing A, CF, DP or Distances in from another file."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.convention_questions import read_asking
from pdp_desktop.spreadsheet import WorkbookError
from pdp_desktop.tables.layout import Matrix
from pdp_desktop.workbook.reading import import_matrix, matrix_pages

MOST_OFFERED = 6


def import_matrix_into(parent: QWidget, document: Document, matrix: Matrix, path: Path) -> None:
    try:
        with dialogs.waiting():
            pages = {grid.title: grid for grid in matrix_pages(document.tables, path, matrix)}
        title: str | None = next(iter(pages))
        if len(pages) > 1:
            text = f"Which sheet of {path.name} holds {matrix.name}?"
            title = dialogs.ask(parent, f"Import into {matrix.name}", text, list(pages)[:MOST_OFFERED])
        if title is None:
            return
        imported = read_asking(
            parent, lambda given: import_matrix(document.tables, pages[title], matrix, given)
        )
    except WorkbookError as error:
        dialogs.tell(parent, "Not imported", f"{path.name} cannot be imported.\n\n{error}")
        return
    if imported:
        notes = tuple(replace(note, title=path.name, row=None) for note in imported.notes)
        document.edit(f"Import {path.name}", imported.tables, notes)
