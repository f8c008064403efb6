"""Moving sheets made with openpyxl into a planner's workbook, with their styles, charts and print titles."""

import io
import re
from collections.abc import Sequence

from openpyxl import Workbook

from pdp_desktop.workbook.draft import TYPES, Draft
from pdp_desktop.workbook.markup import attribute, element
from pdp_desktop.workbook.styles import Styles

_SHEET_NAMES = ("_xlnm.Print_Titles", "_xlnm.Print_Area", "_xlnm._FilterDatabase")


def book_content(book: Workbook) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def graft(draft: Draft, book: Workbook, hidden: bool = False) -> None:
    """A sheet of the same title is replaced where it stands, so that references to it still hold."""
    book.epoch = draft.epoch
    donor = Draft(book_content(book), "the new sheets")
    styles = Styles(draft)
    numbers = styles.adopt(Styles(donor))
    styles.store()
    for index, given in enumerate(donor.tabs):
        tab = next((tab for tab in draft.tabs if tab.title == given.title), None)
        if tab:  # the planner's formulas may refer to it
            draft.recalculate_on_opening()
        tab = tab or draft.add_tab(given.title, hidden)
        draft.unlink(tab.link.part)
        text = _fitted(donor.text(given.link.part), numbers)
        draft.put(tab.link.part, text)
        _copy_links(donor, given.link.part, draft, tab.link.part)
        names = {
            entry.get("name"): entry.text
            for entry in donor.root.iterfind("{*}definedNames/{*}definedName")
            if entry.get("localSheetId") == str(index)
        }
        for name in _SHEET_NAMES:
            draft.define(name, names.get(name), draft.tabs.index(tab))


def _fitted(xml: str, styles: Sequence[int]) -> str:
    """openpyxl writes text inline, so only the styles need new numbers."""
    xml = re.sub(r'(<(?:c|row|col) [^>]*?\b(?:s|style)=")(\d+)', lambda m: f"{m[1]}{styles[int(m[2])]}", xml)
    # Two selected tabs form a group, in which Excel repeats every edit on both.
    return re.sub(r'(<sheetView [^>]*?)tabSelected="1"', r"\1", xml)


def _copy_links(donor: Draft, given: str, draft: Draft, owner: str) -> None:
    overrides = element("Override").finditer(donor.text(TYPES))
    types = {attribute(match[1], "PartName"): attribute(match[1], "ContentType") for match in overrides}
    for link in donor.links(given):
        part = draft.new_part(re.sub(r"\d+", "{}", link.part), types[f"/{link.part}"] or "")
        draft.put(part, donor.text(link.part))
        draft.link(owner, link.kind, part, link.id)
        _copy_links(donor, link.part, draft, part)
