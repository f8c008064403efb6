"""Inserting columns as Excel does: every formula, name, chart, comment and rule follows."""

import re
from collections.abc import Callable

from pdp_desktop.spreadsheet.addresses import LAST_COLUMN, column_number, corners, letters
from pdp_desktop.spreadsheet.readers import Tab, attribute, element, with_attribute
from pdp_desktop.spreadsheet.writers.mentions import rewrite_formulas
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor
from pdp_desktop.spreadsheet.writers.references import AREA_ATTRIBUTE, rewritten
from pdp_desktop.spreadsheet.writers.sheet_xml import Area, SheetXml, overlap

_SOLID = re.compile(r"""<(?:table|autoFilter|location|f(?=[^<>]*\st=["'](?:array|dataTable)))\s[^<>]*>""")


def can_insert_columns(editor: PackageEditor, tab: Tab, beside: Area) -> bool:
    """Not through a table, a filter, a pivot table or an array formula, nor a merged cell of these rows."""
    top, _, bottom, after = beside
    parts = [link.part for link in editor.links(tab.link.part) if link.kind in ("table", "pivotTable")]
    texts = [editor.text(part) for part in (tab.link.part, *parts)]
    blocks = [
        corners(ref) for text in texts for tag in _SOLID.findall(text) if (ref := attribute(tag, "ref"))
    ]
    merges = (corners(attribute(match[1], "ref") or "") for match in element("mergeCell").finditer(texts[0]))
    blocks += [merge for merge in merges if overlap(merge, (top, 1, bottom, LAST_COLUMN))]
    return not any(left <= after < right for _, left, _, right in blocks)


def insert_columns(editor: PackageEditor, tab: Tab, after: int, count: int) -> None:
    def moved(column: int) -> int:
        return min(column + count, LAST_COLUMN) if column > after else column

    def area(text: str) -> str:
        return re.sub("[A-Z]+", lambda match: letters(moved(column_number(match[0]))), text)

    def areas(xml: str) -> str:
        return AREA_ATTRIBUTE.sub(lambda m: (m[1] or m[4]) + area(m[3] or m[5] or ""), xml)

    def anchors(xml: str) -> str:
        """Column numbers that count from 0."""
        for before in ("col>", "Column>", r"Anchor>\s*", r"Anchor>\s*(?:\d+,\s*){4}"):
            xml = re.sub(rf"(<(?:\w+:)?{before})(\d+)", lambda m: f"{m[1]}{moved(int(m[2]) + 1) - 1}", xml)
        return xml

    def widths(match: re.Match[str]) -> str:
        first, last = (int(attribute(match[1], end) or 0) for end in ("min", "max"))
        spans = [(first, after), (after + 1, last)] if first <= after < last else [(first, last)]
        return "".join(
            f"<col{with_attribute(with_attribute(match[1], 'max', moved(b)), 'min', moved(a))}/>"
            for a, b in spans
        )

    def source(match: re.Match[str]) -> str:
        return areas(match[0]) if (attribute(match[1], "sheet") or "").casefold() == title else match[0]

    def edit(part: str, change: Callable[[str], str]) -> None:
        if editor.has(part) and (new := change(old := editor.text(part))) != old:
            editor.put(part, new)

    title = tab.title.casefold()
    sheet = SheetXml(editor.text(tab.link.part))
    sheet.move_columns(moved)
    for row, column, match in sheet.formulas():
        sheet.replace_formula(row, column, areas(f"<f{match[1]}>") + f"{match[2] or ''}</f>")
    sheet.head = element("col").sub(widths, sheet.head)
    sheet.tail = element("colBreaks").sub(
        lambda breaks: re.sub(r'(\sid=")(\d+)', lambda m: f"{m[1]}{moved(int(m[2]) + 1) - 1}", breaks[0]),
        anchors(areas(sheet.tail)),
    )
    editor.put(tab.link.part, sheet.text())
    for link in editor.links(tab.link.part):
        if link.kind in ("comments", "threadedComment", "table", "pivotTable"):
            edit(link.part, areas)
        elif link.kind in ("drawing", "vmlDrawing"):
            edit(link.part, anchors)
    for link in editor.links(editor.main):
        if link.kind == "pivotCacheDefinition":
            edit(link.part, lambda text: element("worksheetSource").sub(source, text))
    rewrite_formulas(
        editor, lambda formula, home: rewritten(formula, home, lambda on, at: area(at) if on == title else at)
    )
