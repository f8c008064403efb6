"""Creating the sites that cells name and Sites lacks, or taking each for a site that it has."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.widgets.dialogs import Form
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.spreadsheet import Names, fold
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import ALL_LISTS, SITE_KINDS, SITES, Kind

_NEW = {"A new platform": "platform", "A new terminal": "terminal", "A new site, of a type to choose": None}
_ROWS_IN_VIEW = 10


def unknown_sites(tables: Tables) -> dict[str, str | None]:
    """Each with the type that its use shows, if it shows one."""
    listed, spelt, uses = Names(tables.names(SITES)), dict[str, str](), dict[str, set[Kind]]()
    for sheet in ALL_LISTS:
        for column in (column for column in sheet.columns if column.kind in SITE_KINDS):
            for name in (row.get(column.key) for row in tables.rows(sheet)):
                if isinstance(name, str) and listed.find(name) is None:
                    uses.setdefault(spelt.setdefault(fold(name), name), set()).update(
                        {column.kind} - {Kind.SITE}
                    )
    return {name: kinds.pop().value if len(kinds) == 1 else None for name, kinds in uses.items()}


def create_unknown_sites(parent: QWidget, document: Document) -> bool:
    """Whether any site was created."""
    tables, unknown = document.tables, unknown_sites(document.tables)
    listed = Names(tables.names(SITES))
    sentence = (
        f"Sites lacks {count(len(unknown), 'name')}. A new site then needs its position, or its distances."
    )
    form, choices = Form(parent, "Create sites", sentence, "Create"), {}
    rows = QFormLayout(sheet := QWidget())
    for name, kind in unknown.items():
        choice = choices[name] = QComboBox()
        choice.setAccessibleName(name)
        choice.addItems(list(_NEW))
        choice.setCurrentIndex(list(_NEW.values()).index(kind))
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
    same = {fold(name): choice.currentData() for name, choice in choices.items() if choice.currentData()}
    new = [(name, _NEW[choice.currentText()]) for name, choice in choices.items() if fold(name) not in same]
    document.edit("Create sites", _with_sites(_respelt(tables, same), new))
    return bool(new)


def _with_sites(tables: Tables, sites: Iterable[tuple[str, str | None]]) -> Tables:
    for name, kind in sites:
        tables = tables.with_new_row(
            SITES, {"name": name, "kind": kind, "berths": 1 if kind == "platform" else None}
        )
    return tables


def _respelt(tables: Tables, same: Mapping[str, str]) -> Tables:
    for sheet in ALL_LISTS:
        keys = {column.key for column in sheet.columns if column.kind in SITE_KINDS}
        rows = []
        for row in tables.rows(sheet):
            names = {key: name for key in keys if isinstance(name := row.get(key), str)}
            rows.append(
                replace(row, cells={**row.cells, **{k: same.get(fold(n), n) for k, n in names.items()}})
            )
        tables = tables.with_rows(sheet, rows)
    return tables
