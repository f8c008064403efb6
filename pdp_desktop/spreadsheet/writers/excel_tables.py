"""Excel tables and autofilters: the frames within which Excel sorts, so a cell outside is left behind."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pdp_desktop.spreadsheet.addresses import address, corners, letters
from pdp_desktop.spreadsheet.readers import Tab, attribute, element, storable, with_attribute
from pdp_desktop.spreadsheet.writers.package_editor import FILTER_NAME, OFFICE, PackageEditor, appended
from pdp_desktop.spreadsheet.writers.sheet_xml import Area

_VIEWS = element("customSheetViews")  # each may hold a filter of its own


@dataclass(frozen=True)
class Frame:
    area: Area  # with its headings, without its row of totals
    part: str = ""  # a table's; a filter has none
    name: str = ""
    headed: bool = True
    totals: int = 0
    columns: tuple[str, ...] = ()
    walled: bool = False  # no columns can be inserted on its right

    @property
    def whole(self) -> Area:
        top, left, bottom, right = self.area
        return top, left, bottom + self.totals, right


def frames(editor: PackageEditor, tab: Tab) -> list[Frame]:
    """The sheet's tables, then its filter."""
    found = [_table(editor, link.part) for link in editor.links(tab.link.part) if link.kind == "table"]
    tail = _VIEWS.sub("", editor.text(tab.link.part).rpartition("sheetData")[2])
    if (match := element("autoFilter").search(tail)) and re.search(r"[A-Z]\$?\d", match[1]):
        found.append(Frame(corners(attribute(match[1], "ref") or "")))
    return found


def _table(editor: PackageEditor, part: str) -> Frame:
    text = editor.text(part)
    top, left, bottom, right = corners(attribute(text, "ref") or "A1")
    totals = int(attribute(text, "totalsRowCount") or 0)
    return Frame(
        (top, left, bottom - totals, right),
        part,
        attribute(text, "displayName") or "",
        attribute(text, "headerRowCount") != "0",
        totals,
        tuple(attribute(match[1], "name") or "" for match in element("tableColumn").finditer(text)),
    )


def column_formulas(editor: PackageEditor, frame: Frame) -> dict[int, tuple[str, bool]]:
    """By column: the formula as it reads in the table's first row, and whether it is an array formula."""
    entries = element("tableColumn").finditer(editor.text(frame.part) if frame.part else "")
    return {
        column: (html.unescape(match[2]), attribute(match[1], "array") in ("1", "true"))
        for column, entry in enumerate(entries, frame.area[1])
        if (match := element("calculatedColumnFormula").search(entry[0])) and match[2]
    }


def extend(editor: PackageEditor, tab: Tab, frame: Frame, bottom: int, headings: Sequence[str]) -> None:
    """Take in the rows down to `bottom`, and a column on the right for each heading."""
    top, left, old_bottom, old_right = frame.area
    bottom, right = max(bottom, old_bottom), old_right + len(headings)
    if (bottom, right) == (old_bottom, old_right) and not frame.totals:
        return

    def stretched(match: re.Match[str]) -> str:
        first, start, last, end = corners(match[3])
        if not (top <= first <= old_bottom + 1 and left <= start and end <= old_right):
            return match[0]
        last = bottom + frame.totals if match[2] == "table" else bottom
        end = right if end == old_right and match[2] != "sortCondition" else end
        return f"{match[1]}{address(first, start)}:{address(max(first, last), end)}"

    pattern = re.compile(
        r"""(<(?:x14:)?(table|autoFilter|sortState|sortCondition)\b[^<>]*?\sref=["'])([^"']*)"""
    )
    if frame.part:
        text = pattern.sub(stretched, editor.text(frame.part))
        for heading in headings:
            text = _with_column(editor, frame.part, text, heading)
        editor.put(frame.part, text)
        return
    cells, word, tail = editor.text(tab.link.part).rpartition("sheetData")
    editor.put(tab.link.part, cells + word + pattern.sub(stretched, tail))
    title = tab.title.replace("'", "''")
    filtered = f"'{title}'!${letters(left)}${top}:${letters(right)}${bottom}"
    editor.define(FILTER_NAME, filtered, tab.title, hidden=True)


def _with_column(editor: PackageEditor, part: str, text: str, heading: str) -> str:
    entries = [match[1] for match in element("tableColumn").finditer(text)]
    if storable(heading).casefold() in {(attribute(entry, "name") or "").casefold() for entry in entries}:
        raise ValueError(f'an Excel table would have two columns named "{heading}"')
    number = 1 + max(int(attribute(entry, "id") or 0) for entry in entries)
    attributes = f' id="{number}" name="{html.escape(storable(heading))}"'
    for link in editor.links(part):
        if link.kind == "queryTable":
            attributes += f' uniqueName="{number}" queryTableFieldId="{_unbound(editor, link.part, number)}"'
    text = appended(text, "tableColumns", f"<tableColumn{attributes}/>")
    return _set(text, "tableColumns", {"count": len(entries) + 1})


def _unbound(editor: PackageEditor, part: str, column: int) -> int:
    """A table that a query fills lists the columns that a refresh must leave alone."""
    text = editor.text(part)
    fields = [int(attribute(match[1], "id") or 0) for match in element("queryTableField").finditer(text)]
    number = max(int(attribute(text, "nextId") or 1), max(fields, default=0) + 1)
    field = f'<queryTableField id="{number}" dataBound="0" tableColumnId="{column}"/>'
    text = _set(appended(text, "queryTableFields", field), "queryTableFields", {"count": len(fields) + 1})
    beside = int(attribute(text, "unboundColumnsRight") or 0) + 1
    editor.put(part, _set(text, "queryTableRefresh", {"nextId": number + 1, "unboundColumnsRight": beside}))
    return number


def lay_over(editor: PackageEditor, tab: Tab, old: str, headings: Sequence[str], bottom: int) -> None:
    """Put a table, whose XML was `old`, over a sheet written afresh from A1. It replaces the filter."""
    area = f"A1:{address(max(2, bottom), len(headings))}"
    numbers = {
        attribute(match[1], "name"): int(attribute(match[1], "id") or 0)
        for match in element("tableColumn").finditer(old)
    }
    for heading in headings:
        numbers.setdefault(heading, max(numbers.values(), default=0) + 1)
    columns = "".join(f'<tableColumn id="{numbers[h]}" name="{html.escape(storable(h))}"/>' for h in headings)
    text = element("autoFilter").sub("", element("sortState").sub("", old))
    text = element("tableColumns").sub(
        lambda _: f'<autoFilter ref="{area}"/><tableColumns count="{len(headings)}">{columns}</tableColumns>',
        text,
    )
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.table+xml"
    part = editor.new_part("xl/tables/table{}.xml", kind)
    editor.put(part, _set(text, "table", {"ref": area, "totalsRowCount": None}))
    link = editor.link(tab.link.part, "table", part)
    entry = f'<tableParts count="1"><tablePart xmlns:r="{OFFICE}" r:id="{link.id}"/></tableParts>'
    editor.put(
        tab.link.part, appended(element("autoFilter").sub("", editor.text(tab.link.part)), "worksheet", entry)
    )
    editor.define(FILTER_NAME, None, tab.title)


def _set(xml: str, name: str, changes: Mapping[str, object]) -> str:
    match = element(name).search(xml)
    if match is None:
        raise ValueError(f"an Excel table has no {name}")
    attributes = match[1]
    for key, value in changes.items():
        attributes = with_attribute(attributes, key, value)
    return xml[: match.start(1)] + attributes + xml[match.end(1) :]
