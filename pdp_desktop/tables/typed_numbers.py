"""Numbers typed as text. Each has a reading under one decimal mark, both or neither."""

import math
import re
from functools import lru_cache

from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables.conventions import DecimalMark
from pdp_desktop.tables.layout import Column, Unit
from pdp_desktop.tables.units import CURRENCY, factor

# The figure, and whether its own unit or form has already put it in the column's unit.
Figure = tuple[float, bool]

_DIGITS = r"[\d.,](?:[\d.,' ]*\d)?[.,]?"
_QUANTITY = re.compile(rf"([+-]?) ?(?:{CURRENCY})? ?([+-]?)({_DIGITS})(e[+-]?\d{{1,3}})? ?(.*)")
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:d|days?|dias?),? ?)?(\d+) ?[:h] ?([0-5]\d)(?::([0-5]\d)| ?m| ?min)?(?: ?h)?"
)
_HOURS_AND_MINUTES = re.compile(
    r"()(\d+) ?(?:h|hr|hour|hora)s?,? ?(?:e |and )?([0-5]?\d) ?(?:m|min|minut[eo])s?"
)
_DAYS_AND_HOURS = re.compile(r"p?(?:(\d+) ?(?:d|days?|dias?)),? ?t?(\d+) ?(?:h|hours?|horas?)")
_ISO_PERIOD = re.compile(r"p(?:(\d+)d)?t(?=\d)(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?")
_ANGLE = re.compile(
    r"([nsewlo]?) ?(-?)([\d.,]+) ?[° ]? ?(?:([\d.,]+) ?'? ?(?:([\d.,]+) ?(?:\"|'')?)?)? ?([nsewlo]?)"
)


@lru_cache(maxsize=4096)
def readings(column: Column, text: str) -> dict[str, Figure]:
    """By decimal mark."""
    if len(text) > 60:
        return {}
    text = fold(text.replace("º", "°").replace("′", "'").replace("″", '"')).removeprefix("'")
    found = {}
    for mark in DecimalMark:
        figure = _angle(column, text, mark) if column.unit is Unit.DEGREES else _quantity(column, text, mark)
        if figure is not None and math.isfinite(figure[0]):
            found[mark.value] = figure
    # -23.800 cannot be a latitude of twenty-three thousand.
    if column.unit is Unit.DEGREES:
        return {mark: figure for mark, figure in found.items() if abs(figure[0]) <= 360}
    return found


def plain(digits: str, mark: DecimalMark) -> float | None:
    point, group = (",", ".") if mark is DecimalMark.COMMA else (".", ",")
    whole, _, fraction = digits.partition(point)
    if not (whole or fraction) or not re.fullmatch(r"\d*", fraction):
        return None
    if not re.fullmatch(rf"\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*", whole):
        return None
    return float(re.sub(r"\D", "", whole) + "." + fraction + "0")


def _quantity(column: Column, text: str, mark: DecimalMark) -> Figure | None:
    if column.unit is Unit.HOURS:
        for form in (_CLOCK, _HOURS_AND_MINUTES, _DAYS_AND_HOURS, _ISO_PERIOD):
            if match := form.fullmatch(text):
                parts = zip(match.groups(), (86_400, 3600, 60, 1), strict=False)
                return sum(int(part or 0) * seconds for part, seconds in parts) / 3600, True
    if column.unit not in (Unit.MONEY, Unit.PRICE) and re.search(CURRENCY, text):
        return None
    match = _QUANTITY.fullmatch(f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text)
    if not match or (number := plain(match[3], mark)) is None:
        return None
    number = float(f"{number:.17f}{match[4]}") if match[4] else number
    number = -number if "-" in match[1] + match[2] else number
    unit = re.sub(CURRENCY, "", match[5]).strip() if column.unit in (Unit.MONEY, Unit.PRICE) else match[5]
    if not unit:
        return number, False
    scale = factor(column, unit) if column.unit is not Unit.NONE and not unit[0].isdigit() else None
    return None if scale is None else (number * scale, True)


def _angle(column: Column, text: str, mark: DecimalMark) -> Figure | None:
    if (figure := _quantity(column, text, mark)) is not None and not re.search(r"[a-z]$", text):
        return figure
    match = _ANGLE.fullmatch(text)
    if not match or (match[1] and match[6]):
        return None
    side = match[1] or match[6]
    parts = [plain(part or "0", mark) for part in match.group(3, 4, 5)]
    degrees, minutes, seconds = (math.inf if part is None else part for part in parts)
    sides = "ns" if column.key.endswith("latitude") else "ewlo"
    if side not in sides or max(minutes, seconds) >= 60 or (match[2] and side in ("n", "e", "l")):
        return None
    angle = degrees + minutes / 60 + seconds / 3600
    return (-angle if match[2] or side in ("s", "w", "o") else angle), True
