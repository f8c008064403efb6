"""Dates as people type them, under either day/month order."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from pdp_desktop.spreadsheet import fold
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


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, Moment]:
    """By day/month order."""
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
    if first.isdigit() and len(first) == 4:
        year, month, day = first, second, third
    elif first in _MONTHS or (order is DateOrder.MDY and second not in _MONTHS):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    if len(year) not in (2, 4):
        raise ValueError(year)
    return datetime(int(year) + (2000 if len(year) == 2 else 0), _MONTHS.get(month) or int(month), int(day))
