"""Dates as people type them, in any order of day, month and year."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import lru_cache
from statistics import fmean, median_low

from pdp_desktop.spreadsheet import EPOCH_1900, Cell, fold, from_serial
from pdp_desktop.tables.conventions import DateOrder

Moment = tuple[datetime, bool]  # and whether a time of day was given

_MONTH_NAMES = (
    "january janeiro", "february fevereiro", "march marco", "april abril", "may maio", "june junho",
    "july julho", "august agosto", "september setembro", "october outubro", "november novembro",
    "december dezembro",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 9)
}
_WEEKDAY = re.compile(
    r"\b((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|seg(unda)?|ter(ca)?|qua(rta)?|qui(nta)?|sex(ta)?|sab(ado)?|dom(ingo)?)\b(-feira)?"
)
_TIME = re.compile(
    r"(?:(?<=\d)t|[ ,-]+)(\d{1,2})"
    r"(?:[:h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?(?:h|hs|hrs|horas|min))?"
    r"| ?(?:hs?|hrs|horas?)|(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?)?$"
)
_ZONE = re.compile(r":\d\d(?:\.\d+)? ?(z|(utc|gmt)|(utc|gmt)?[+-]\d\d?(:?\d\d)?)$")


def has_zone(text: str) -> bool:
    return _ZONE.search(fold(text)) is not None


class Lead(Enum):
    """How far the year-first reading of some dates is ahead of the others."""

    NONE = auto()
    SLIGHT = auto()
    CLEAR = auto()


def readings(text: str) -> dict[str, Moment]:
    """Day first and month first."""
    return {order: moment for order, moment in _readings(text).items() if order != DateOrder.YMD}


def year_first(text: str) -> Moment | None:
    """The reading of a date such as 27-01-06 that starts with the year."""
    return _readings(text).get(DateOrder.YMD)


def has_short_year(text: str) -> bool:
    return any(f"{at.year}" not in text for at, _ in readings(text).values())


def year_first_lead(texts: Iterable[str], known: Sequence[datetime] = ()) -> Lead:
    """A case spans weeks, and the wrong reading turns its days into years."""
    found = [_readings(text) for text in texts]
    short = [each for each in found if DateOrder.YMD in each]
    if not short:
        return Lead.NONE
    others = [*known, *(at for each in found if DateOrder.YMD not in each for at, _ in each.values())]

    def scatter(order: DateOrder) -> float:
        """The mean number of days from the middle of the case."""
        days = [each[order][0].toordinal() for each in short if order in each]
        if not days:
            return math.inf
        middle = median_low([at.toordinal() for at in others] or days)
        return fmean(abs(day - middle) for day in days)

    # An order that reads few of the dates is no rival, however near those few lie.
    counts = {order: sum(order in each for each in short) for order in (DateOrder.DMY, DateOrder.MDY)}
    usual = min(scatter(order) for order, count in counts.items() if count >= max(counts.values()) / 2)
    first = scatter(DateOrder.YMD)
    if usual < first or (usual == first and others):
        return Lead.NONE
    several = len({each[DateOrder.YMD][0].date() for each in short}) > 2
    return Lead.CLEAR if several and first < 120 and usual > 3 * first + 180 else Lead.SLIGHT


def time_of_day(cell: Cell, padded: bool = False) -> timedelta | None:
    """A cell that holds a time alone. Where times are `padded` as in 1330, 30 is 00:30."""
    if cell.flaw or isinstance(cell.value, bool | datetime):
        return None
    if isinstance(cell.value, float) and (cell.shown.time or cell.shown.date or 0 < cell.value < 1):
        return _fraction(cell.value) if 0 <= cell.value <= 1 else None
    text = cell.text
    if text.isdecimal():
        text = f"{text.zfill(4)[:-2]}:{text.zfill(4)[-2:]}" if padded or len(text) > 2 else f"{text}h"
    found = _readings(f"2000-01-01 {text}").get(DateOrder.DMY)
    return found[0] - datetime(2000, 1, 1) if found and found[1] else None


def shows_time(cell: Cell) -> bool:
    """Whether it is plainly a time of day, which a bare number is not."""
    plain = cell.shown.time or not re.fullmatch(r"[\d.,]+", cell.text)
    return plain and time_of_day(cell) is not None


def time_within(date: Cell) -> timedelta | None:
    """The time that a date's cell holds, if that is not midnight."""
    if isinstance(date.value, float):
        return (_fraction(date.value % 1) % timedelta(days=1) or None) if math.isfinite(date.value) else None
    at = next(iter(_readings(date.text).values()), None)
    return (at[0] - datetime.combine(at[0], datetime.min.time()) or None) if at else None


def time_text(cell: Cell) -> str:
    time = time_of_day(cell) if cell.shown.time else None
    return cell.text if time is None else "{:02}:{:02}".format(*divmod(time // timedelta(minutes=1), 60))


def _fraction(days: float) -> timedelta:
    return from_serial(days, EPOCH_1900) - EPOCH_1900


@lru_cache(maxsize=32_768)
def _readings(text: str) -> dict[str, Moment]:
    if len(text) > 80:
        return {}
    text = re.sub(r"\b(de|of|at|as)\b|(?<=\d)(st|nd|rd|th|o)\b", " ", _WEEKDAY.sub(" ", fold(text)))
    text = re.sub(r"^(\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?)[ ,]+(.*)", r"\2 \1", re.sub(r"^'|\( \)", "", text))
    text = re.sub(r"^(\d{8})[t ]?(\d\d)(\d\d)(\d\d)?$", r"\1 \2:\3:\4", text.strip()).rstrip(":")
    clock = timedelta()
    if time := _TIME.search(text):
        hour, minute, second = (int(part or 0) for part in time.group(1, 2, 3))
        if time[5]:
            hour = hour % 12 + 12 * (time[5] == "p") if hour <= 12 else 99
        clock = timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{time[4] or 0}"))
        if max(minute, second) > 59 or clock > timedelta(days=1):
            return {}
        text = text[: time.start()]
    if re.search(r"[^a-z\d ,./-]", text):
        return {}
    found = {}
    for order in DateOrder:
        try:
            found[order.value] = _day(re.findall(r"\d+|[a-z]+", text), order) + clock, time is not None
        except (ValueError, OverflowError):
            continue
    return found


def _day(parts: list[str], order: DateOrder) -> datetime:
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    first, second, third = parts
    if order is DateOrder.YMD:
        if len(first) != 2 or len(third) > 2:
            raise ValueError(first)
        year, month, day = first, second, third
    elif first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first in _MONTHS or (order is DateOrder.MDY and second not in _MONTHS):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4):
        raise ValueError(year)
    return datetime(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(day))
