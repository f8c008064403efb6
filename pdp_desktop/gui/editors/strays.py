"""Mending a matrix heading that names no ship or site, and so has no row or column to edit."""

from difflib import get_close_matches

from PySide6.QtWidgets import QComboBox, QWidget

from pdp_desktop.gui.dialogs import Form
from pdp_desktop.gui.document import Document
from pdp_desktop.workbook.faults import Fault
from pdp_desktop.workbook.layout import MATRICES


def mend_stray(parent: QWidget, document: Document, fault: Fault) -> None:
    """Does nothing for any other fault."""
    tables = document.tables
    for stray in tables.strays:
        place = (None, stray.name) if stray.across else (stray.name, None)
        if stray.matrix == fault.sheet and (fault.row, fault.column) == place:
            names = tables.axes(next(matrix for matrix in MATRICES if matrix.name == stray.matrix))[
                stray.across
            ]
            choice = QComboBox()
            choice.addItem("Nothing: drop them", None)
            for name in names:
                choice.addItem(name, name)
            for nearest in get_close_matches(stray.name, names, 1):
                choice.setCurrentIndex(choice.findData(nearest))
            form = Form(parent, f"Unknown name in {stray.matrix}", str(fault), "Mend")
            form.fields.addRow("Its cells belong to", choice)
            if form.confirmed():
                document.edit(f"Mend {stray.name}", tables.with_stray_mended(stray, choice.currentData()))
