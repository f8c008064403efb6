"""Removing and inserting rows as Excel does: every formula, name, chart, comment and rule follows."""

import html
import re
from collections.abc import Callable, Mapping

from pdp_desktop.spreadsheet.readers import Tab, attribute, escaped, with_attribute
from pdp_desktop.spreadsheet.writers.mentions import CHART_PART, FORMULA_TEXT, with_formulas
from pdp_desktop.spreadsheet.writers.package_editor import PackageEditor
from pdp_desktop.spreadsheet.writers.references import AREA_ATTRIBUTE, Shift, rewritten
from pdp_desktop.spreadsheet.writers.sheet_xml import SheetXml


def shift_rows(editor: PackageEditor, shifts: Mapping[str, Shift], sheets: dict[str, SheetXml]) -> None:
    """`sheets` are those being edited, by title. A row that something still points to stays, empty."""
    if not shifts:
        return
    mover = _Mover(editor, {title.casefold(): shift for title, shift in shifts.items()}, sheets)
    mover.visit(change=False)
    for shift in shifts.values():
        shift.removed = [row for row in shift.removed if row not in shift.needed]
    mover.visit(change=True)
    for title, shift in shifts.items():
        sheets[title].move_rows(shift.moved)


class _Mover:
    def __init__(
        self, editor: PackageEditor, shifts: Mapping[str, Shift], sheets: dict[str, SheetXml]
    ) -> None:
        self.editor, self.shifts, self.sheets = editor, shifts, sheets
        self.change = False

    def visit(self, change: bool) -> None:
        self.change = change
        editor = self.editor
        self._part(editor.main, lambda text: self._formulas(text, ""))
        for part in editor.reachable(editor.main):
            if CHART_PART.search(part):
                self._part(part, lambda text: self._formulas(text, ""))
            elif "pivotCacheDefinition" in part:
                self._part(part, self._pivot)
        for tab in editor.tabs:
            if tab.link.kind == "worksheet":
                self._sheet(tab)

    def _part(self, part: str, edit: Callable[[str], str]) -> None:
        if self.editor.has(part) and (new := edit(old := self.editor.text(part))) != old and self.change:
            self.editor.put(part, new)

    def _sheet(self, tab: Tab) -> None:
        sheet = self.sheets.get(tab.title)
        if sheet is None:
            text = self.editor.text(tab.link.part)
            words = html.unescape(" ".join(m[2] for m in FORMULA_TEXT.finditer(text))).casefold()
            if not any(f"{title}!" in words.replace("'!", "!") for title in self.shifts):
                return
            sheet = self.sheets[tab.title] = SheetXml(text)
        shift = self.shifts.get(tab.title.casefold())
        for row, column, match in sheet.formulas():
            in_table = shift is not None and shift.heading_row < row <= shift.last_row
            formula = self._formula(html.unescape(match[2] or ""), tab.title, in_table=in_table)
            attributes = match[1]
            if shift and (block := attribute(attributes, "ref")):
                attributes = with_attribute(attributes, "ref", shift.kept(block, grows=False))
            if self.change:
                sheet.replace_formula(row, column, f"<f{attributes}>{escaped(formula)}</f>")
        # A rule's formula is relative to the first cell it covers, so it slides where a cell's would break.
        tail = self._formulas(sheet.tail, tab.title, lenient=True)
        if shift:
            tail = _numbers(r"(<(?:xdr:)?row>)(\d+)", _areas(tail, shift), shift)
            tail = re.sub(
                r"<rowBreaks.*?</rowBreaks>", lambda m: _numbers(r'(\sid=")(\d+)', m[0], shift), tail
            )
            self._attachments(tab, shift)
        if self.change:
            sheet.tail = tail

    def _attachments(self, tab: Tab, shift: Shift) -> None:
        for link in self.editor.links(tab.link.part):
            if link.kind in ("comments", "threadedComment", "table", "pivotTable"):
                self._part(link.part, lambda text: _areas(self._formulas(text, tab.title, True), shift))
            elif link.kind == "drawing":
                self._part(link.part, lambda text: _numbers(r"(<(?:\w+:)?row>)(\d+)", text, shift))
            elif link.kind == "vmlDrawing":
                self._part(link.part, lambda text: _notes(text, shift))

    def _formulas(self, xml: str, home: str, lenient: bool = False) -> str:
        return with_formulas(xml, lambda formula: self._formula(formula, home, lenient))

    def _formula(self, formula: str, home: str, lenient: bool = False, in_table: bool = False) -> str:
        def one(sheet: str, area: str) -> str:
            if (shift := self.shifts.get(sheet)) is None:
                return area
            # A running total in the last row must not take in the rows after it.
            grows = not (in_table and sheet == home.casefold()) or bool(re.search(r"\$\d+$", area))
            if lenient and not re.search(r"\$\d", area):
                return shift.area(area, grows, lenient=True) or area
            return shift.kept(area, grows)

        return rewritten(formula, home, one)

    def _pivot(self, xml: str) -> str:
        def source(match: re.Match[str]) -> str:
            shift = self.shifts.get((attribute(match[0], "sheet") or "").casefold())
            return _areas(match[0], shift) if shift else match[0]

        return re.sub(r"<worksheetSource\b[^>]*>", source, xml)


def _areas(xml: str, shift: Shift) -> str:
    def one(match: re.Match[str]) -> str:
        listed, grows = (match[3] or match[5] or "").split(), match[2] != "mergeCell"
        moved = [new for area in listed if (new := shift.area(area, grows))]
        return (match[1] or match[4]) + " ".join(moved or [shift.kept(area, grows) for area in listed[:1]])

    return AREA_ATTRIBUTE.sub(one, xml)


def _numbers(pattern: str, xml: str, shift: Shift) -> str:
    """Row numbers that count from 0."""
    return re.sub(pattern, lambda match: f"{match[1]}{shift.landing(int(match[2]) + 1) - 1}", xml)


def _notes(xml: str, shift: Shift) -> str:
    for before in (r"Row>", r"Anchor>\s*(?:\d+,\s*){2}", r"Anchor>\s*(?:\d+,\s*){6}"):
        xml = _numbers(rf"(<\w+:{before})(\d+)", xml, shift)
    return xml
