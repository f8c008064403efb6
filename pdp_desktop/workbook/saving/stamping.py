"""Stamping a workbook with the lowest format version that holds it."""

from collections.abc import Collection

from pdp_desktop.spreadsheet.readers import Sheets
from pdp_desktop.spreadsheet.writers import PackageEditor, SheetXml
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import SETTINGS, VERSION
from pdp_desktop.workbook.versions import NAMESAKES_NAME, VERSION_NAME, record_of


def stamp(editor: PackageEditor, version: int, namesakes: Collection[str]) -> None:
    editor.define(VERSION_NAME, str(version))
    editor.define(NAMESAKES_NAME, record_of(namesakes))


def stamp_settings(editor: PackageEditor, sheets: Sheets, tables: Tables, version: int) -> None:
    """Where Settings has a line for the version, which outlives a program that drops defined names."""
    placement = tables.placements.get(SETTINGS.name)
    if placement is None or (at := placement.at(VERSION.key, "value")) is None:
        return
    tab = next(tab for tab in sheets.tabs if tab.title == placement.title)
    cell = sheets.grid(tab).get(*at)
    if cell is None or cell.text != str(version):
        sheet = SheetXml(editor.text(tab.link.part))
        sheet.put(*at, float(version), sheet.style(*at))
        editor.put(tab.link.part, sheet.text())
