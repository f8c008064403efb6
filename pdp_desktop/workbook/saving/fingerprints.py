"""A record of the rows that we wrote on the result sheets, by which to tell the planner's cells from ours.

It knows no layout. A row keeps its fingerprint when it is moved or sorted, or another program saves the file.
"""

import base64
import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import combinations, count, takewhile

from pdp_desktop.spreadsheet import Cell
from pdp_desktop.spreadsheet.readers import Package
from pdp_desktop.spreadsheet.writers import PackageEditor

NAME = "PDP_Written_{}"
_SIZE = 5  # characters of a fingerprint
_PIECE = 250  # a text in a formula holds 255 characters
_MOST_SEARCHED = 20  # cells in a row, of which any two are tried as the planner's


def spelt(cell: Cell) -> str:
    """Without the digits that a spreadsheet program may drop."""
    if not isinstance(cell.value, float):
        return "".join(cell.text.split())
    if cell.shown.date:
        return str(int(cell.value * 1440 + 0.37))  # off the minute and half minute, where times tend to fall
    return f"{float(f'{cell.value:.15g}') + 0.0:.9g}"


def fingerprint(sheet: str, texts: Iterable[str]) -> str:
    digest = hashlib.sha256("\n".join((sheet, *texts)).encode(errors="replace")).digest()
    return base64.b64encode(digest).decode()[:_SIZE]


def added_columns(known: Collection[str], sheet: str, cells: Mapping[int, Cell]) -> list[int]:
    """The cells without which the row is one of ours. If one of ours was changed, that is all of them."""
    texts = {column: spelt(cell) for column, cell in sorted(cells.items())}
    columns = list(texts)

    def guesses() -> Iterator[Collection[int]]:
        yield ()
        yield from combinations(columns, 1)
        yield from (columns[-size:] for size in range(2, len(columns)))
        yield from combinations(columns, 2) if len(columns) <= _MOST_SEARCHED else ()

    for guess in guesses():
        if fingerprint(sheet, (text for column, text in texts.items() if column not in guess)) in known:
            return list(guess)
    return columns


def _names(package: Package) -> list[str]:
    return list(takewhile(package.defined.__contains__, map(NAME.format, count(1))))


def stored(package: Package) -> set[str]:
    text = "".join(package.defined[name].strip('="') for name in _names(package))
    return {text[start : start + _SIZE] for start in range(0, len(text), _SIZE)}


def store(editor: PackageEditor, prints: Collection[str]) -> None:
    for name in _names(editor):
        editor.define(name, None)
    text = "".join(sorted(prints))
    for number, start in enumerate(range(0, len(text), _PIECE), 1):
        editor.define(NAME.format(number), f'"{text[start : start + _PIECE]}"', hidden=True)
