"""The cells of an .xlsx sheet.

openpyxl's reader shows a formula or its stored value but not both, and visits every formatted row. We
need both at once, and must pass over a million empty rows.
"""

import re
from datetime import datetime, timedelta
from functools import cached_property
from xml.etree.ElementTree import Element

from pdp_desktop.spreadsheet.addresses import corners, row_and_column
from pdp_desktop.spreadsheet.grid import (
    IS_ERROR,
    NEVER_WORKED_OUT,
    NO_STORED_VALUE,
    Cell,
    Grid,
    Shown,
    shown_by,
)
from pdp_desktop.spreadsheet.readers.book import MAX_FILLED_ROWS, Book, TooLong
from pdp_desktop.spreadsheet.readers.markup import OUTDATED
from pdp_desktop.spreadsheet.readers.package import MAX_PART, MEGABYTE, Package, Tab, parse_xml
from pdp_desktop.spreadsheet.serials import to_serial

_CHUNK = MEGABYTE // 16
_DATE, _TIME, _BOTH = Shown(date=True), Shown(time=True), Shown(date=True, time=True)
BUILT_IN_FORMATS = {9: Shown(percent=True), 10: Shown(percent=True), 22: _BOTH}
BUILT_IN_FORMATS |= dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59)), _DATE)
BUILT_IN_FORMATS |= dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47), _TIME)
_CONTENT = re.compile(rb"[<:](?:v|is|f)[ >/]")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_OUTDATED = re.compile(OUTDATED.format("<v(.*?)").encode(), re.DOTALL)
_EDITED = "uses a cell that was edited since Excel worked it out"
_MANUAL = "may be out of date, since calculation is set to manual"


def _text(element: Element) -> str:
    """Plain or rich text, without phonetic hints."""
    if len(element) == 1 and element[0].tag.endswith("}t"):
        return _unescaped(element[0].text or "")
    runs = [*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")]
    return _unescaped("".join(run.text or "" for run in runs))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class Sheets(Book):
    """The one kind of book that can be saved again."""

    def __init__(self, package: Package) -> None:
        super().__init__(package.name, package.defined)
        self.package = package
        self.tabs = [tab for tab in package.tabs if tab.link.kind == "worksheet"]

    @cached_property
    def strings(self) -> list[str]:
        part = self.package.part_of("sharedStrings")
        return [_text(item) for item in self.package.xml(part).iterfind("{*}si")] if part else []

    @cached_property
    def formats(self) -> list[Shown]:
        """By style number."""
        if not (part := self.package.part_of("styles")):
            return []
        root = self.package.xml(part)
        known = BUILT_IN_FORMATS | {
            int(entry.attrib["numFmtId"]): shown_by(entry.get("formatCode", ""))
            for entry in root.iterfind("{*}numFmts/{*}numFmt")
        }
        struck = {
            str(number)
            for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
            if any(line.get("val") not in ("0", "false") for line in font.iterfind("{*}strike"))
        }
        return [
            known.get(int(style.get("numFmtId", 0)), Shown())._replace(struck=style.get("fontId") in struck)
            for style in root.iterfind("{*}cellXfs/{*}xf")
        ]

    def _read(self, tab: Tab) -> Grid:
        grid = self._parse(tab, parse_xml(_OUTDATED.sub(rb'<v outdated="1"\1', self._filled_rows(tab))))
        for link in self.package.links(tab.link.part):
            if link.kind == "table" and self.package.has(link.part):
                area = re.search(rb'\sref="([A-Z]+\d+:[A-Z]+\d+)"', self.package.read(link.part))
                grid.tables += [corners(area[1].decode())] if area else []
        return grid

    def _filled_rows(self, tab: Tab) -> bytes:
        """The sheet's XML without the long runs of rows that hold only formatting."""
        kept, size, rows, pending, opening = [], 0, 0, b"", b""
        with self.package.archive.open(self.package.entries[tab.link.part.lower()]) as stream:
            while chunk := stream.read(_CHUNK):
                pending += chunk
                if not opening and (match := re.search(rb"<(\w+:)?row[ >]", pending)):
                    opening = match[0]
                cut = max(0, pending.rfind(opening)) if opening else 0
                piece, pending = pending[:cut], pending[cut:]
                numbered = piece.startswith(opening + b'r="')
                # "v" and "is>" are found at memory speed, and only then is the slower pattern tried.
                suspect = b"v" in piece or b"is>" in piece or b"f>" in piece
                if not numbered or (suspect and _CONTENT.search(piece)):
                    kept.append(piece)
                    size, rows = size + len(piece), rows + (piece.count(opening) if piece else 0)
                if size + len(pending) > MAX_PART or rows > MAX_FILLED_ROWS:
                    raise TooLong(tab.title)
        return b"".join(kept) + pending

    def _parse(self, tab: Tab, root: Element) -> Grid:
        grid = Grid(tab.title, epoch=self.package.epoch)
        space = root.tag[: root.tag.find("}") + 1]
        stored, inline, formula = space + "v", space + "is", space + "f"
        formats = {str(number): shown for number, shown in enumerate(self.formats)}
        plain = formats.get("0", Shown())
        row = 0
        for line in root.iterfind("{*}sheetData/{*}row"):
            row, column = int(line.get("r") or row + 1), 0
            if line.get("hidden") in ("1", "true"):
                grid.hidden_rows.add(row)
            for entry in line:
                column = row_and_column(place)[1] if (place := entry.get("r")) else column + 1
                if not len(entry):
                    continue
                kind, text = entry.get("t", "n"), entry.findtext(stored)
                shown = formats.get(entry.get("s", ""), plain)
                if (source := entry.findtext(formula)) is not None:
                    grid.formulas[row, column] = source
                if kind == "inlineStr" and (rich := entry.find(inline)) is not None:
                    grid.put(row, column, Cell(_text(rich), shown))
                elif text:
                    cell = self._cell(kind, text, shown)
                    edited = entry[-1].get("outdated")
                    grid.put(row, column, cell._replace(doubt=_EDITED) if edited else cell)
                elif source is not None and (text is None or kind != "str"):
                    grid.put(row, column, Cell(f"={source}", shown, NO_STORED_VALUE))
        grid.rows = dict(sorted(grid.rows.items()))
        grid.merges = [corners(entry.attrib["ref"]) for entry in root.iterfind("{*}mergeCells/{*}mergeCell")]
        self._doubt_stored_values(grid)
        return grid

    def _cell(self, kind: str, text: str, shown: Shown) -> Cell:
        if kind == "n":
            return Cell(float(text), shown)
        if kind == "s":
            return Cell(self.strings[int(text)], shown)
        if kind == "b":
            return Cell(text in ("1", "true"), shown)
        if kind == "e":
            return Cell(text, shown, IS_ERROR)
        if kind == "d":
            return Cell(self._serial(text), shown if shown.date or shown.time else _BOTH)
        return Cell(_unescaped(text), shown)

    def _serial(self, text: str) -> float:
        if clock := re.fullmatch(r"T?(\d+):(\d\d):([\d.]+)Z?", text):
            hours, minutes, seconds = map(float, clock.groups())
            return timedelta(hours=hours, minutes=minutes, seconds=seconds) / timedelta(days=1)
        return to_serial(datetime.fromisoformat(text).replace(tzinfo=None), self.package.epoch)

    def _doubt_stored_values(self, grid: Grid) -> None:
        calculation = next((entry.attrib for entry in self.package.root.iterfind("{*}calcPr")), {})
        manual = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in ("0", "false")
        # Scripts that write workbooks store 0 for a formula, and mark the file with this calcId.
        scripted = calculation.get("calcId") == "124519" and calculation.get("fullCalcOnLoad")
        cells = {place: cell for place in grid.formulas if (cell := grid.get(*place))}
        placeholders = scripted and all(cell.value == 0 for cell in cells.values())
        for place, cell in cells.items():
            if placeholders:
                grid.put(*place, Cell(f"={grid.formulas[place]}", flaw=NO_STORED_VALUE))
            elif scripted and cell.value == 0:
                grid.put(*place, cell._replace(doubt=NEVER_WORKED_OUT))
            elif manual:
                grid.put(*place, cell._replace(doubt=_MANUAL))
