"""Creating the sites that cells name and Sites lacks, or taking each for a site that it has."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.widgets.dialogs import Form
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.new_case import (
    proposals,
    unknown_sites,
    with_proposals_marked,
    with_sites_created,
    with_sites_merged,
)
from pdp_desktop.spreadsheet import Names
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import SITES

_NEW = {"A new platform": "platform", "A new terminal": "terminal"}
_ROWS_IN_VIEW = 10


def create_unknown_sites(parent: QWidget, document: Document) -> bool:
    """Whether any site was created."""
    tables, unknown = document.tables, unknown_sites(document.tables)
    if not unknown:
        return False
    listed = Names(tables.names(SITES))
    guessed = {row.name: row.get("kind") for row in with_sites_created(tables).rows(SITES)}
    sentence = (
        f"Sites lacks {count(len(unknown), 'name')}. A well-known port gets a proposed position, to check. "
        "Any other new site needs its position, or its distances."
    )
    form, choices = Form(parent, "Create sites", sentence, "Create"), {}
    rows = QFormLayout(sheet := QWidget())
    for name in unknown:
        choice = choices[name] = QComboBox()
        choice.setAccessibleName(name)
        choice.addItems(list(_NEW))
        choice.setCurrentText(f"A new {guessed.get(name)}")
        if nearest := listed.nearest(name):  # only offered: P-51 is near P-50, and another platform
            choice.addItem(f"The same as {nearest}", nearest)
        rows.addRow(label(name), choice)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setWidget(sheet)
    area.setMinimumHeight(sheet.sizeHint().height() * min(len(unknown), _ROWS_IN_VIEW) // len(unknown))
    form.fields.addRow(area)
    if not form.confirmed():
        return False
    new = {name: _NEW[choice.currentText()] for name, choice in choices.items() if not choice.currentData()}
    for name in choices.keys() - new.keys():
        tables = with_sites_merged(
            tables.with_new_row(SITES, {"name": name}), name, choices[name].currentData()
        )
    document.edit("Create sites", _with_sites(tables, new))
    return bool(new)


def _with_sites(tables: Tables, kinds: Mapping[str, str]) -> Tables:
    for name, kind in kinds.items():
        berths = 1 if kind == "platform" else None
        tables = tables.with_new_row(SITES, {"name": name, "kind": kind, "berths": berths})
    ports = {name: found.port for name, found in proposals(tables).items() if name in kinds and found.port}
    return with_proposals_marked(tables, ports)
