"""A web page's tables as a grid, one below another, as Excel shows such a file."""

import email
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from pdp_desktop.spreadsheet.faults import WorkbookError
from pdp_desktop.spreadsheet.grid import EPOCH_1904, ERRORS, IS_ERROR, Cell, Grid, shown_in
from pdp_desktop.spreadsheet.readers.book import MAX_FILLED_ROWS, Book, check_length
from pdp_desktop.spreadsheet.readers.csv_files import MAX_FIELDS
from pdp_desktop.spreadsheet.readers.text_encodings import decoded

_UNSEEN = ("script", "style", "title", "xml")
_STRUCK = ("s", "strike", "del")
_BREAKS = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")


def read_web_page(content: bytes, name: str) -> Book:
    text, notes = decoded(content, name)
    return Book.of(name, _grids([text], name), notes)


def read_web_archive(content: bytes, name: str) -> Book:
    """MHTML: pages packed as in an e-mail."""
    pages, notes = [], []
    for part in email.message_from_bytes(content.lstrip(b"\xef\xbb\xbf \r\n")).walk():
        if part.get_content_type() == "text/html" and isinstance(
            page := part.get_payload(decode=True), bytes
        ):
            text, remarks = decoded(page, name, part.get_content_charset())
            pages.append(text)
            notes += remarks
    return Book.of(name, _grids(pages, name), notes)


def _grids(pages: list[str], name: str) -> list[Grid]:
    grids: list[Grid] = []
    for text in pages:
        page = _Page(Grid(f"{name} ({len(grids) + 1})" if grids else name, untyped=True))
        if re.search("<x:Date1904", text, re.IGNORECASE):
            page.grid.epoch = EPOCH_1904
        page.feed(text)
        page.close()
        grids += [page.grid] if any(len(cells) > 1 for cells in page.grid.rows.values()) else []
    if not grids:
        raise WorkbookError(f"{name} is not a table that can be imported; save it from Excel as .xlsx or CSV")
    return grids


@dataclass
class _OpenCell:
    column: int
    facts: dict[str, str]
    struck: bool
    texts: list[str] = field(default_factory=list)


class _Page(HTMLParser):
    """End tags may be missing, so a cell or row also ends where the next one starts."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.row = self.column = 0
        self.in_row = self.row_struck = False
        self.cell: _OpenCell | None = None
        self.covered: dict[int, int] = {}  # by column, the last row of a cell that spans rows
        self.unseen = ""
        self.classes: dict[str, str] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        facts = {key: value or "" for key, value in attrs}
        style = facts.get("style", "") + "".join(
            self.classes.get(c, "") for c in facts.get("class", "").split()
        )
        struck = tag in _STRUCK or "line-through" in style
        if tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "table":
            self._end_row()
            self.covered = {}
        elif tag == "tr":
            self._start_row(struck)
            if "hidden" in facts or re.search(r"display\s*:\s*none", style):
                self.grid.hidden_rows.add(self.row)
        elif tag in ("td", "th"):
            self._start_cell(facts, struck)
        elif tag in _BREAKS and not self.in_row:
            self._end_cell()
        elif self.cell:
            self.cell.struck |= struck
            self.cell.texts += ["\n"] if tag in _BREAKS else []

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table", "thead"):
            self._end_row()

    def handle_data(self, data: str) -> None:
        if self.unseen == "style":
            for rule in data.split("}"):
                selectors, _, style = rule.partition("{")
                self.classes |= dict.fromkeys(re.findall(r"\.([\w-]+)", selectors), style)
        if self.unseen:
            return
        if not self.cell and not self.in_row and data.strip():  # a title or a note, which may name a unit
            self.row += 1
            self.cell = _OpenCell(1, {}, False)
        if self.cell:
            self.cell.texts.append(re.sub(r"[ \t\r\n]+", " ", data))

    def close(self) -> None:
        super().close()
        self._end_row()

    def _start_row(self, struck: bool) -> None:
        self._end_row()
        self.row, self.column, self.in_row, self.row_struck = self.row + 1, 0, True, struck

    def _end_row(self) -> None:
        self._end_cell()
        self.in_row = False
        check_length(self.grid)

    def _start_cell(self, facts: dict[str, str], struck: bool) -> None:
        self._end_cell()
        if not self.in_row:
            self._start_row(False)
        left = self.column + 1
        while self.covered.get(left, 0) >= self.row:
            left += 1
        bottom = self.row + _span(facts.get("rowspan", ""), MAX_FILLED_ROWS) - 1
        self.column = left + _span(facts.get("colspan", ""), MAX_FIELDS) - 1
        if (bottom, self.column) != (self.row, left):
            self.grid.merges.append((self.row, left, bottom, self.column))
            self.covered |= dict.fromkeys(range(left, self.column + 1), bottom)
        self.cell = _OpenCell(left, facts, struck or self.row_struck)

    def _end_cell(self) -> None:
        if self.cell:
            cell = _cell("".join(self.cell.texts).strip(), self.cell.facts)
            shown = cell.shown._replace(struck=self.cell.struck)
            self.grid.put(self.row, self.cell.column, cell._replace(shown=shown))
            if "x:fmla" in self.cell.facts:
                self.grid.formulas[self.row, self.cell.column] = self.cell.facts["x:fmla"]
        self.cell = None


def _span(text: str, most: int) -> int:
    return min(max(int(text), 1), most) if text.strip().isdecimal() else 1


def _cell(text: str, facts: dict[str, str]) -> Cell:
    """Excel and LibreOffice put the exact figure beside the rounded one that is shown."""
    exact = facts.get("x:num") or facts.get("sdval", "")
    if ERRORS.fullmatch(text) and not (exact and set(text) == {"#"}):
        return Cell(text, flaw=IS_ERROR)
    if not re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", exact, re.IGNORECASE):
        kept = re.fullmatch(r'="(.*)"', text)  # how exports keep leading zeros from Excel
        return Cell(kept[1] if kept else text)
    return Cell(float(exact), shown_in(text))
