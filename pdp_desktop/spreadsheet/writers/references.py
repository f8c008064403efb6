"""Cell references in formulas, and what removing and adding rows does to them."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from pdp_desktop.spreadsheet.addresses import LAST_COLUMN, LAST_ROW, column_number, corners

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf"""(?<![\w.\]!$:])(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?
        (?P<area>{_CELL}(?::{_CELL})?|\$?\d+:\$?\d+|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}})(?![\w(\[!.])
    |"(?:[^"]|"")*"|'(?:[^']|'')*'|\[[^\[\]]*\]""",
    re.VERBOSE,
)
_TABLE = re.compile(
    r"""(?<![\w.\]!$\\])(?P<name>(?:[^\W\d]|\\)[\w.]*)
        (?:(?P<parts>\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\])|(?![\w.(!\[]))
    |"(?:[^"]|"")*"|'(?:[^']|'')*(?:')""",
    re.VERBOSE,
)
_TABLE_PART = re.compile(r"\[((?:'.|[^\[\]'])+)\]")
AREA_ATTRIBUTE = re.compile(r"""(<([\w:]+)\b[^<>]*?\s(?:sq)?ref=["'])([^"']*)|(<xm:sqref>)([^<]*)""")
BROKEN = "#REF!"


def _sheet(match: re.Match[str], home: str) -> str:
    name = match["sheet"] or home
    return (name[1:-1].replace("''", "'") if match["sheet"] and name[0] == "'" else name).casefold()


def rewritten(formula: str, home: str, change: Callable[[str, str], str]) -> str:
    """`change` gets each reference's sheet, in lower case, and its area."""

    def one(match: re.Match[str]) -> str:
        if not (area := match["area"]):
            return match[0]
        return match[0].removesuffix(area) + change(_sheet(match, home), area)

    return _REFERENCE.sub(one, formula)


def with_table(formula: str, table: str, parts: Mapping[str, str | None] | None) -> str:
    """After a change to an Excel table, which is gone if `parts` is None.

    `parts` holds the new name, or None, of each column or part such as #Totals that is renamed or gone.
    """
    names = {
        re.sub(r"(?!^#Totals)([\[\]#'@])", r"'\1", old).casefold(): new for old, new in (parts or {}).items()
    }

    def renamed(match: re.Match[str]) -> str:
        new = names.get(match[1].casefold())
        return "[" + re.sub(r"([\[\]#'@])", r"'\1", new) + "]" if new else match[0]

    def one(match: re.Match[str]) -> str:
        if (match["name"] or "").casefold() != table.casefold():
            return match[0]
        named = _TABLE_PART.findall(match["parts"] or "")
        if parts is None or any(names.get(part.casefold(), part) is None for part in named):
            return BROKEN
        return match["name"] + _TABLE_PART.sub(renamed, match["parts"] or "")

    return _TABLE.sub(one, formula)


def areas(formula: str, home: str) -> Iterator[tuple[str, tuple[int, int, int, int]]]:
    for match in _REFERENCE.finditer(formula):
        if not match["area"]:
            continue
        first, _, last = match["area"].replace("$", "").partition(":")
        if first.isdigit():
            yield _sheet(match, home), (int(first), 1, int(last), LAST_COLUMN)
        elif first.isalpha():
            yield _sheet(match, home), (1, column_number(first), LAST_ROW, column_number(last))
        else:
            yield _sheet(match, home), corners(match["area"])


def sole_cell(formula: str, home: str) -> tuple[str, tuple[int, int]] | None:
    """The cell of a formula that only repeats another."""
    match = _REFERENCE.fullmatch(formula)
    if match and match["area"] and ":" not in match["area"]:
        return _sheet(match, home), corners(match["area"])[:2]
    return None


@dataclass
class Shift:
    """Rows removed from a table, and rows added after its last."""

    heading_row: int
    last_row: int
    removed: list[int]  # ascending
    added: int
    pushes: bool  # something lies below the table, so the new rows are inserted
    columns: tuple[int, int] = (1, LAST_COLUMN)  # the first and last that gain rows
    reused: int = 0  # of the rows up to `last_row`, those at the end that were blank and are now filled
    needed: set[int] = field(default_factory=set)  # removed rows without which a reference would break

    def landing(self, row: int) -> int:
        """Where a row goes; for a removed row, where the next one goes."""
        pushed = self.added if self.pushes and row > self.last_row else 0
        return row - bisect_left(self.removed, row) + pushed

    def moved(self, row: int) -> int | None:
        index = bisect_left(self.removed, row)
        return None if self.removed[index : index + 1] == [row] else self.landing(row)

    @property
    def first_new_row(self) -> int:
        return self.last_row + 1 - len(self.removed)

    def area(self, area: str, grows: bool = True, lenient: bool = False) -> str | None:
        """None if every row of it is removed. A range that ends with the table grows with it."""
        rows = [int(number) for number in re.findall(r"\d+", area)]
        if not rows:
            return area
        top, bottom = min(rows), max(rows)
        start = self.landing(top)
        end = self.landing(bottom) - (self.moved(bottom) is None)
        across = [column_number(name) for name in re.findall("[A-Z]+", area)] or self.columns
        grows = grows and min(across) <= self.columns[1] and max(across) >= self.columns[0]
        if grows and 0 <= self.last_row - bottom <= self.reused and self.heading_row <= top < bottom:
            end += self.last_row - bottom + self.added
        if end < start and not lenient:
            return None
        numbers = iter((start, LAST_ROW if bottom == LAST_ROW else max(start, end)))
        return re.sub(r"\d+", lambda _: str(min(next(numbers), LAST_ROW)), area)

    def kept(self, area: str, grows: bool = True) -> str:
        """As `area`, but asks for a row to stay rather than let the reference break."""
        moved = self.area(area, grows)
        if moved is None:
            self.needed.add(max(int(number) for number in re.findall(r"\d+", area)))
        return moved or area
