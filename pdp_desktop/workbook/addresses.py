"""Where each cell of the tables lies in the file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384


@cache
def letters(column: int) -> str:
    """1 is A."""
    return letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


@cache
def column_number(text: str) -> int:
    return column_number(text[:-1]) * 26 + ord(text[-1].upper()) - 64 if text else 0


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row}"


def row_and_column(cell: str) -> tuple[int, int]:
    head = cell.rstrip("0123456789")
    if not (head.isalpha() and head.isascii() and len(head) <= 3):
        raise ValueError(f'"{cell[:20]}" is not the address of a cell')
    return int(cell[len(head) :]), column_number(head)


def corners(area: str) -> tuple[int, int, int, int]:
    """Top, left, bottom and right of "A1:C4" or "A1"."""
    cells = re.findall(r"[A-Za-z]+\d+", area.replace("$", ""))
    return (*row_and_column(cells[0]), *row_and_column(cells[-1]))


@dataclass(frozen=True)
class Placement:
    """One table in its sheet. In a transposed matrix, `rows` holds column numbers, and `columns` rows."""

    title: str
    heading_row: int = 1
    rows: Mapping[str, int] = field(default_factory=dict)  # by row id, matrix row name or setting key
    columns: Mapping[str, int] = field(default_factory=dict)  # by column key or site name
    factors: Mapping[str, float] = field(default_factory=dict)  # from the file's unit to ours, by key
    label_column: int = 1  # of a matrix
    first_row: int = 2  # below the headings and their units
    transposed: bool = False

    def at(self, row: str, column: str) -> tuple[int, int] | None:
        if row not in self.rows or column not in self.columns:
            return None
        place = self.rows[row], self.columns[column]
        return place[::-1] if self.transposed else place

    def cell(self, row: str, column: str) -> str:
        place = self.at(row, column)
        return address(*place) if place else ""
