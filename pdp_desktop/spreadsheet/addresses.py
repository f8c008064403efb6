"""Cell addresses such as C3, and areas such as A1:C4."""

import re
from functools import cache

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
At = tuple[int, int]  # row and column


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
