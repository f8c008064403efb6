"""Mending a matrix heading that names no ship or site, and so has no row or column to edit."""

from difflib import get_close_matches

from PySide6.QtWidgets import QComboBox, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.widgets.dialogs import Form
from pdp_desktop.spreadsheet import Fault
from pdp_desktop.tables.layout import MATRICES


def mend_unknown_name(parent: QWidget, document: Document, fault: Fault) -> None:
    """Does nothing for any other fault."""
    tables = document.tables
    for unknown in tables.unknown_names:
        place = (None, unknown.name) if unknown.across else (unknown.name, None)
        if unknown.matrix == fault.sheet and (fault.row, fault.column) == place:
            names = tables.axes(next(matrix for matrix in MATRICES if matrix.name == unknown.matrix))[
                unknown.across
            ]
            choice = QComboBox()
            choice.addItem("Nothing: drop them", None)
            for name in names:
                choice.addItem(name, name)
            for nearest in get_close_matches(unknown.name, names, 1):
                choice.setCurrentIndex(choice.findData(nearest))
            form = Form(parent, f"Unknown name in {unknown.matrix}", str(fault), "Mend")
            form.fields.addRow("Its cells belong to", choice)
            if form.confirmed():
                document.edit(
                    f"Mend {unknown.name}", tables.with_unknown_name_mended(unknown, choice.currentData())
                )
