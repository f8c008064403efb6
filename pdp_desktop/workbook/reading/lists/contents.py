"""What a column of a planner's list holds, judged by its cells alone."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from statistics import median

from pdp_desktop.spreadsheet import Cell, fold
from pdp_desktop.tables import DASHES, UNFILLED, typed_dates, units, yes_or_no
from pdp_desktop.workbook.reading.lists import laycans
from pdp_desktop.workbook.reading.lists.trade_words import tonnes_in
from pdp_desktop.workbook.reading.lists.typed_positions import position_in

DP_CLASS = re.compile(r"(dp|dps|class|classe) ?-?([123]|i{1,3})|dp|com dp")
NO_DP = re.compile(r"(non?|not|sem|nao)[ -]?dp|dp ?-?0|none|nil|conventional|convencional|conv\.?|--?")
_FIGURE = re.compile(r"(?:[a-z]{0,2}\$ ?)?-?(\d[\d.,' ]*)(.*)")
_ANY_DAY = datetime(2028, 3, 1)


class Holds(Enum):
    NOTHING = auto()
    WORDS = auto()
    NUMBERS = auto()
    DATES = auto()
    SPANS = auto()
    CLOCKS = auto()
    FLAGS = auto()
    POSITIONS = auto()


@dataclass(frozen=True)
class Contents:
    holds: Holds
    distinct: bool = True
    usual: float | None = None  # the median of the numbers, where that is plain
    own_units: bool = False  # the cells say their unit themselves
    dp_classes: bool = False


def contents(cells: Sequence[Cell]) -> Contents:
    cells = [c for c in cells if not c.flaw and fold(c.text) not in (*DASHES, UNFILLED)]
    if not cells:
        return Contents(Holds.NOTHING)
    texts = [fold(cell.text) for cell in cells]
    kinds = Counter(map(_holds, cells))
    # A few cells such as "TBA", a row of units or a total do not make a column of dates one of words.
    holds = max(kinds, key=lambda kind: kinds[kind] * (0.6 if kind is Holds.WORDS else 1))
    if holds is Holds.DATES and kinds[Holds.SPANS]:
        holds = Holds.SPANS
    if set(texts) <= {"0", "1"}:
        holds = Holds.FLAGS if len(texts) > 2 else holds
    figures = [figure for cell in cells if (figure := _figure(cell)) is not None]
    return Contents(
        holds,
        len(set(texts)) > 0.8 * len(texts),
        median(figures) if figures and holds is Holds.NUMBERS else None,
        any(_unit(cell) for cell in cells),
        holds is Holds.FLAGS and any(DP_CLASS.fullmatch(text) for text in texts),
    )


def _holds(cell: Cell) -> Holds:
    if isinstance(cell.value, bool):
        return Holds.FLAGS
    if isinstance(cell.value, datetime):
        return Holds.DATES
    if isinstance(cell.value, float):
        if cell.shown.date and cell.value > 31:
            return Holds.DATES
        return Holds.CLOCKS if cell.shown.time else Holds.NUMBERS
    text = fold(cell.text)
    if yes_or_no(text) is not None or text == "x" or DP_CLASS.fullmatch(text) or NO_DP.fullmatch(text):
        return Holds.FLAGS
    if re.fullmatch(r"\d+:\d\d(:\d\d)?|\d\d?h\d\d", text):
        return Holds.CLOCKS
    if re.search(r"[.,°'].*[.,°']", text) and position_in(cell.text):
        return Holds.POSITIONS
    if re.fullmatch(r"-?[\d.,' ]+", text) and not re.fullmatch(r"\d\d?\.\d\d?\.(\d\d|\d{4})", text):
        return Holds.NUMBERS
    if laycans.spans(text, _ANY_DAY):
        return Holds.SPANS
    if typed_dates.readings(text) or laycans.days(text, _ANY_DAY):
        return Holds.DATES
    angle = re.fullmatch(r"[nsewlo]? ?-?\d[\d.,°o'\"′″ ]*[nsewlo]?", text)
    return Holds.NUMBERS if _unit(cell) or angle or re.match(r"[a-z]{0,2}\$ ?\d", text) else Holds.WORDS


def _unit(cell: Cell) -> str:
    match = _FIGURE.fullmatch(fold(cell.text)) if isinstance(cell.value, str) else None
    unit = match[2] if match else cell.shown.literal
    return unit if unit and (units.is_unit(unit) or tonnes_in(unit)) else ""


def _figure(cell: Cell) -> float | None:
    """Roughly: "55.000" counts as thousands, which is all that telling barrels from cubic metres needs."""
    if isinstance(cell.value, float):
        return cell.value
    match = _FIGURE.fullmatch(fold(cell.text))
    return float(re.sub(r"\D", "", re.sub(r"[.,]\d\d?$", "", match[1].strip()))) if match else None
