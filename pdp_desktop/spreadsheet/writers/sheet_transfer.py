"""Moving sheets made with openpyxl into a planner's workbook, with their styles, charts and print titles."""

import io
import re
from collections.abc import Sequence

from openpyxl import Workbook

from pdp_desktop.spreadsheet.readers import Package, attribute, element
from pdp_desktop.spreadsheet.writers.package_editor import FILTER_NAME, TYPES, PackageEditor
from pdp_desktop.spreadsheet.writers.styles import Styles, order_fonts

_SHEET_NAMES = ("_xlnm.Print_Titles", "_xlnm.Print_Area", FILTER_NAME)


def book_content(book: Workbook) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    editor = PackageEditor(buffer.getvalue(), "the new sheets")
    order_fonts(editor)
    return editor.content()


def graft(editor: PackageEditor, book: Workbook, hidden: bool = False) -> Package:
    """A sheet of the same title is replaced where it stands, so that references to it still hold.

    Returns the new sheets as a package of their own.
    """
    book.epoch = editor.epoch
    donor = PackageEditor(book_content(book), "the new sheets")
    styles = Styles(editor)
    numbers = styles.adopt(Styles(donor))
    styles.store()
    for index, given in enumerate(donor.tabs):
        tab = next((tab for tab in editor.tabs if tab.title == given.title), None)
        if tab:  # the planner's formulas may refer to it
            editor.recalculate_on_opening()
        tab = tab or editor.add_tab(given.title, hidden)
        editor.unlink(tab.link.part)
        text = _fitted(donor.text(given.link.part), numbers)
        editor.put(tab.link.part, text)
        _copy_links(donor, given.link.part, editor, tab.link.part)
        names = {
            entry.get("name"): entry.text
            for entry in donor.root.iterfind("{*}definedNames/{*}definedName")
            if entry.get("localSheetId") == str(index)
        }
        for name in _SHEET_NAMES:
            editor.define(name, names.get(name), tab.title, hidden=name == FILTER_NAME)
    return donor


def _fitted(xml: str, styles: Sequence[int]) -> str:
    """openpyxl writes text inline, so only the styles need new numbers."""
    xml = re.sub(r'(<(?:c|row|col) [^>]*?\b(?:s|style)=")(\d+)', lambda m: f"{m[1]}{styles[int(m[2])]}", xml)
    # Two selected tabs form a group, in which Excel repeats every edit on both.
    return re.sub(r'(<sheetView [^>]*?)tabSelected="1"', r"\1", xml)


def _copy_links(donor: PackageEditor, given: str, editor: PackageEditor, owner: str) -> None:
    overrides = element("Override").finditer(donor.text(TYPES))
    types = {attribute(match[1], "PartName"): attribute(match[1], "ContentType") for match in overrides}
    for link in donor.links(given):
        part = editor.new_part(re.sub(r"\d+", "{}", link.part), types[f"/{link.part}"] or "")
        editor.put(part, donor.text(link.part))
        editor.link(owner, link.kind, part, link.id)
        _copy_links(donor, link.part, editor, part)
