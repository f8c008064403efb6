"""A sheet's cells as the file stores them, whatever kind of file it is."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import NamedTuple

from pdp_desktop.spreadsheet.names import trim

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
ERRORS = re.compile(
    r"#(N/[AD]|REF!|DIV/0!|VAL(UE|OR)!|N[AO]ME\?|N[UÚ]M!|NUL[LO]!|SPILL!|CALC!|#+)|Err:\d{3}", re.IGNORECASE
)
NO_STORED_VALUE = "is a formula with no stored value; open the file in Excel and save it, or type the value"
IS_ERROR = "is an Excel error; expected a value"
NEVER_WORKED_OUT = "has the stored value 0, which may never have been worked out"


class Shown(NamedTuple):
    """What a number format makes of a number."""

    date: bool = False
    time: bool = False
    percent: bool = False
    literal: str = ""  # text beside the figure, such as a unit
    digits: int = 0  # padded with zeros to this many
    struck: bool = False  # through
    scale: int = 1  # 1000 where 55000 is shown as 55


class Cell(NamedTuple):
    value: str | float | bool | datetime
    shown: Shown = Shown()
    flaw: str = ""  # why it has no usable value; `value` is then the error or the formula
    doubt: str = ""  # why its formula's stored value may be wrong

    @property
    def text(self) -> str:
        value = self.value
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, float):
            return f"{value * 100:.12g}%" if self.shown.percent else f"{value:.15g}".zfill(self.shown.digits)
        return trim(value) if isinstance(value, str) else f"{value:%Y-%m-%d %H:%M}"


@dataclass
class Grid:
    title: str
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)  # from 1, in order; blanks are absent
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)  # top, left, bottom, right
    hidden_rows: set[int] = field(default_factory=set)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    epoch: datetime = EPOCH_1900
    separator: str = ""  # of a CSV file
    field_counts: dict[int, int] = field(default_factory=dict)  # by line, likewise
    untyped: bool = False  # the format holds numbers and dates as text
    tables: list[tuple[int, int, int, int]] = field(default_factory=list)  # Excel's, given as merges are

    def get(self, row: int, column: int) -> Cell | None:
        return self.rows.get(row, {}).get(column)

    def put(self, row: int, column: int, cell: Cell) -> None:
        if not isinstance(cell.value, str) or trim(cell.value):
            self.rows.setdefault(row, {})[column] = cell


_DATE = re.compile(r"\w[/-]\w+[/-]\d|\d/\d|\d-[^\W\d]{3}|\b\d\d?\.\d\d?\.\d\d|\d [^\W\d]{3,}\.?( de)? \d\d")


def shown_in(text: str) -> Shown:
    """What a number's text tells of its format."""
    if text.endswith("%"):
        return Shown(percent=True)
    if (date := bool(_DATE.search(text))) or ":" in text:
        return Shown(date, ":" in text)
    unit = re.fullmatch(r"[-\d.,\s]+([^-\d.,\s].*)", text)
    literal = unit[1] if unit and not re.fullmatch(r"E[+-]?\d+", unit[1]) else ""
    return Shown(literal=literal, digits=len(text) if text.isdecimal() and text.startswith("0") else 0)


_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)


@cache
def shown_by(number_format: str) -> Shown:
    if re.match(r"\[\$-(F800|x-sysdate)\]", number_format, re.IGNORECASE):
        return Shown(date=True)
    code = _LITERAL.sub("", number_format).split(";")[0].lower().replace("general", "")
    literal = "".join(a + b for a, b in _LITERAL.findall(number_format.split(";")[0])).strip()
    if not re.search("[0#]|general", number_format.split(";")[0].split("]")[-1], re.IGNORECASE):
        literal = ""  # it stands in place of the figure, as in [=0]"none";0
    time = "h" in code or "s" in code or "[m" in code
    date = "d" in code or "y" in code or ("m" in code and not time)
    scale = 1000 ** len(commas[1]) if (commas := re.search(r"[0#](,+)(?![0#,])", code)) else 1
    return Shown(date, time, "%" in code, literal, len(code) if set(code) == {"0"} else 0, scale=scale)
