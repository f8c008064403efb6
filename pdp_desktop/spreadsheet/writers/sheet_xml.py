"""One worksheet's XML, cut into rows so that single cells can be replaced."""

import html
import re
from collections.abc import Callable, Iterator
from itertools import product

from openpyxl.formula.translate import Translator

from pdp_desktop.spreadsheet.addresses import LAST_ROW, address, corners, row_and_column
from pdp_desktop.spreadsheet.readers import (
    LONGEST_TEXT,
    OUTDATED,
    attribute,
    element,
    escaped,
    storable,
    with_attribute,
)

_ROW, _CELL, FORMULA = element("row"), element("c"), element("f")
_MERGE, _VALUE = element("mergeCell"), element("v")
_MOST_ADDED_ROWS = 10_000  # in one save
Area = tuple[int, int, int, int]


def within(area: Area, at: tuple[int, int]) -> bool:
    return area[0] <= at[0] <= area[2] and area[1] <= at[1] <= area[3]


def overlap(one: Area, other: Area) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def places(area: Area) -> Iterator[tuple[int, int]]:
    return product(range(area[0], area[2] + 1), range(area[1], area[3] + 1))


class SheetXml:
    def __init__(self, text: str) -> None:
        start = text.index("<sheetData")
        opened = text.index(">", start) + 1
        closed = opened if text[opened - 2] == "/" else text.rindex("</sheetData>")
        self.head, self.tail = text[:start], text[closed:].removeprefix("</sheetData>")
        self._rows: dict[int, tuple[str, str]] = {}  # attributes and content
        self._open: dict[int, dict[int, tuple[str, str]]] = {}  # rows cut into cells, likewise
        # Formatting may run to the last row. Far below the last filled cell, it is carried over uncut.
        self._far, self._far_row = "", LAST_ROW + 1
        filled = max(text.rfind(end, opened, closed) for end in ("</v>", "</is>", "<f"))
        row = last_filled = 0
        for match in _ROW.finditer(text, opened, closed):
            number = attribute(match[1], "r")
            row = int(number or row + 1)
            if match.start() < filled:
                last_filled = row
            elif number and row > last_filled + _MOST_ADDED_ROWS:
                self._far, self._far_row = text[match.start() : closed], row
                break
            self._rows[row] = match[1], match[2] or ""
        self._unshare_formulas()

    def text(self) -> str:
        lines = []
        for row in sorted(self._rows):
            attributes, content = self._rows[row]
            if row in self._open:
                attributes = with_attribute(attributes, "spans", None)
                content = "".join(
                    f"<c{with_attribute(own, 'r', address(row, column))}"
                    + (f">{inner}</c>" if inner else "/>")
                    for column, (own, inner) in sorted(self._open[row].items())
                )
            if not attributes.startswith(f' r="{row}"'):
                attributes = with_attribute(attributes, "r", row)
            lines.append(f"<row{attributes}>{content}</row>")
        return f"{self._resized_head()}<sheetData>{''.join(lines)}{self._far}</sheetData>{self.tail}"

    def cells(self, row: int) -> dict[int, tuple[str, str]]:
        if row not in self._open:
            cells, column = {}, 0
            for match in _CELL.finditer(self._rows.setdefault(row, ("", ""))[1]):
                column = row_and_column(place)[1] if (place := attribute(match[1], "r")) else column + 1
                cells[column] = match[1], match[2] or ""
            self._open[row] = cells
        return self._open[row]

    def style(self, row: int, column: int) -> int:
        """The cell's style, else its row's, else its column's."""
        if cell := self.cells(row).get(column):
            return int(attribute(cell[0], "s") or 0)
        if attribute(self._rows[row][0], "customFormat") in ("1", "true"):
            return int(attribute(self._rows[row][0], "s") or 0)
        return int(attribute(self._column(column), "style") or 0)

    def put(self, row: int, column: int, value: str | float | None, style: int, formula: str = "") -> None:
        value = value[:LONGEST_TEXT] if isinstance(value, str) else value
        attributes, content = (
            f' s="{style}"' if style else "",
            f"<f>{escaped(formula)}</f>" if formula else "",
        )
        if isinstance(value, str) and formula:
            attributes, content = attributes + ' t="str"', f"{content}<v>{escaped(storable(value))}</v>"
        elif isinstance(value, str):
            attributes += ' t="inlineStr"'
            content = f'<is><t xml:space="preserve">{escaped(storable(value))}</t></is>'
        elif isinstance(value, bool):
            attributes, content = attributes + ' t="b"', f"{content}<v>{value:d}</v>"
        elif value is not None:
            content += f"<v>{repr(float(value)).removesuffix('.0')}</v>"
        self.cells(row)[column] = attributes, content

    def restyle(self, row: int, column: int, style: int) -> None:
        attributes, content = self.cells(row).get(column, ("", ""))
        self.cells(row)[column] = with_attribute(attributes, "s", style), content

    def formula(self, row: int, column: int) -> str:
        match = FORMULA.search(self.cells(row).get(column, ("", ""))[1])
        return html.unescape(match[2] or "") if match else ""

    def formulas(self) -> Iterator[tuple[int, int, re.Match[str]]]:
        for row, (_, content) in list(self._rows.items()):
            if "<f" in content:
                for column, (_, inner) in list(self.cells(row).items()):
                    if match := FORMULA.search(inner):
                        yield row, column, match

    def replace_formula(self, row: int, column: int, markup: str) -> None:
        attributes, inner = self.cells(row)[column]
        attributes = attributes if markup else with_attribute(attributes, "cm", None)
        self.cells(row)[column] = attributes, FORMULA.sub(lambda _: markup, inner)

    def set_outdated(self, row: int, column: int, outdated: bool) -> None:
        attributes, inner = self.cells(row).get(column, ("", ""))
        inner = re.sub(OUTDATED.format("(.*?)"), r"\1", inner, flags=re.DOTALL)
        if outdated:
            inner = _VALUE.sub(lambda match: OUTDATED.format(match[0].replace("--", "-&#45;")), inner)
        if inner:
            self.cells(row)[column] = attributes, inner

    def is_empty(self, row: int) -> bool:
        return not any(inner for _, inner in self.cells(row).values())

    def merges(self) -> list[Area]:
        return [corners(attribute(match[1], "ref") or "") for match in _MERGE.finditer(self.tail)]

    def unmerge(self, areas: set[Area]) -> None:
        def kept(block: re.Match[str]) -> str:
            merges = [
                m[0] for m in _MERGE.finditer(block[0]) if corners(attribute(m[1], "ref") or "") not in areas
            ]
            return f'<mergeCells count="{len(merges)}">{"".join(merges)}</mergeCells>' if merges else ""

        if areas:
            self.tail = element("mergeCells").sub(kept, self.tail)

    def move_rows(self, moved: Callable[[int], int | None]) -> None:
        rows, opened = {}, {}
        for row, (attributes, content) in self._rows.items():
            if (new := moved(row)) is None or new >= self._far_row:
                continue
            if row in self._open:
                opened[new] = self._open[row]
            elif new != row and content:
                content = re.sub(r"""(<c\b[^>]*?\sr=["'][A-Z]+)\d+""", rf"\g<1>{new}", content)
            rows[new] = attributes, content
        self._rows, self._open = rows, opened

    def move_columns(self, moved: Callable[[int], int]) -> None:
        for row in self._rows:
            self._open[row] = {moved(column): cell for column, cell in self.cells(row).items()}

    def widen(self, column: int, width: float) -> None:
        """Give a width to a column that has none of its own."""
        if self._column(column):
            return
        block = element("cols").search(self.head)
        entries = [m[0] for m in element("col").finditer(block[0] if block else "")]
        entries.append(f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>')
        entries.sort(key=lambda entry: int(attribute(entry, "min") or 0))
        start, end = block.span() if block else (len(self.head),) * 2
        self.head = f"{self.head[:start]}<cols>{''.join(entries)}</cols>{self.head[end:]}"

    def _column(self, column: int) -> str:
        for match in element("col").finditer(self.head):
            if int(attribute(match[1], "min") or 0) <= column <= int(attribute(match[1], "max") or 0):
                return match[1]
        return ""

    def _resized_head(self) -> str:
        """Some readers stop at the declared dimension."""

        def resized(match: re.Match[str]) -> str:
            right = max((max(cells, default=1) for cells in self._open.values()), default=1)
            old = re.findall(r"[A-Z]+\d+", match[1])
            right = max([right, *(row_and_column(cell)[1] for cell in old)])
            bottom = max([1, *self._rows, *(row_and_column(cell)[0] for cell in old if self._far)])
            return f'<dimension ref="A1:{address(bottom, right)}"/>'

        return element("dimension").sub(resized, self.head)

    def _unshare_formulas(self) -> None:
        """Spell out formulas that are stored once for a block, so that each cell can change alone."""
        first: dict[str | None, Translator] = {}
        for row, column, match in self.formulas():
            if attribute(match[1], "t") == "shared":
                group, here = attribute(match[1], "si"), address(row, column)
                if match[2]:
                    first[group] = Translator("=" + html.unescape(match[2]), here)
                self.replace_formula(
                    row, column, f"<f>{escaped(first[group].translate_formula(here)[1:])}</f>"
                )
