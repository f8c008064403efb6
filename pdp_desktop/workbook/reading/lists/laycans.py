"""Dates as a trader's list has them: a laycan in one cell, such as "6-8 Jan", and days without a year."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from pdp_desktop.spreadsheet import fold
from pdp_desktop.tables import DateOrder, typed_dates

LONGEST = timedelta(days=120)  # of a span whose year or month is left out: beyond it, "8-6 Jan" is a slip
LONGEST_OVER_A_MONTH_END = timedelta(days=15)  # as in "30-2 Feb"
_JOINT = re.compile(r" ?(?:-+>?|/|~|→|\.\.+|&|\b(?:to|till|until|thru|through|and|a|ate|e)\b) ?")
_CLOCK = re.compile(r"(?: |(?<=\d)t)(?:at |as )?(\d\d?[:h]\d\d(?::\d\d)?(?: ?(?:[ap]m|hs?|hrs))?|\d\d?h)$")
_FILLER = re.compile(r"\b(from|between|entre|de|of|dia)\b|(?<=\d)(st|nd|rd|th|o)\b")
_TWO_DAYS = re.compile(r"\d\d?\W\d\d? ?[a-z]|[a-z]+\.? \d\d?[-/]\d\d?$")
_LEAP_YEAR = 2028

Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class _Day:
    day: int
    month: int | None = None
    year: int | None = None
    clock: timedelta | None = None

    def at(self, year: int, month: int, last: bool) -> datetime:
        whole = timedelta(days=1, seconds=-1) if last else timedelta()
        return datetime(year, month, self.day) + (whole if self.clock is None else self.clock)


def spans(text: str, near: datetime) -> dict[str, Span]:
    """By day/month order. A missing year is the one that brings the span nearest to `near`."""
    found = {}
    for order in (DateOrder.DMY, DateOrder.MDY):
        read = {span for pair in _pairs(text, order) if (span := _span(*pair, near))}
        if len(read) == 1:
            found[order.value] = read.pop()
    return found


def days(text: str, near: datetime) -> dict[str, Span]:
    """Likewise for one date, from its start to its end."""
    found = {}
    for order in (DateOrder.DMY, DateOrder.MDY):
        day = _day(_tidy(text), order)
        if day and day.month and (span := _span(day, day, near)):
            found[order.value] = span
    return found


def lacks_year(text: str) -> bool:
    early, late = datetime(_LEAP_YEAR, 6, 1), datetime(_LEAP_YEAR + 4, 6, 1)
    return (spans(text, early) or days(text, early)) != (spans(text, late) or days(text, late))


def _tidy(text: str) -> str:
    return " ".join(_FILLER.sub(" ", fold(text)).split()) if len(text) < 80 else ""


@lru_cache(maxsize=16_384)
def _pairs(text: str, order: DateOrder) -> tuple[tuple[_Day, _Day], ...]:
    # "06/01/27" is a date, and not the 6th to the 27th of January.
    if typed_dates.readings(text) and not _TWO_DAYS.match(fold(text)):
        return ()
    return tuple(_splits(_tidy(text), order))


def _splits(text: str, order: DateOrder) -> Iterator[tuple[_Day, _Day]]:
    joints = list(_JOINT.finditer(text))
    # A slash parts two dates only where nothing stronger does, and a hyphen likewise.
    for strong in (r"[a-z~→>&.]| .* ", "-", "/"):
        pairs = [
            (_day(text[: joint.start()], order), _day(text[joint.end() :], order))
            for joint in joints
            if re.search(strong, joint[0])
        ]
        sound = [(a, b) for a, b in pairs if a and b and (a.month or b.month)]
        alike = [(a, b) for a, b in sound if a.month and b.month and bool(a.year) <= bool(b.year)]
        if sound:
            yield from alike or sound
            return


def _day(text: str, order: DateOrder) -> _Day | None:
    clock = None
    if timed := _CLOCK.search(text):
        if not (moment := typed_dates.readings(f"2000-01-01 {timed[1]}").get(DateOrder.DMY)):
            return None
        clock, text = moment[0] - datetime(2000, 1, 1), text[: timed.start()]
    if re.search(r"[^a-z\d ,./'-]", text):
        return None
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) == 1:
        return _Day(int(parts[0]), clock=clock) if re.fullmatch(r"\d\d?", parts[0]) else None
    if len(parts) == 2 and re.fullmatch(r"\d\d?,? 20\d\d", text):  # the end of "Jan 6-8, 2027"
        return _Day(int(parts[0]), None, int(parts[1]), clock)
    if len(parts) == 3 and parts[2].isdigit():
        read = typed_dates.readings(" ".join(parts)).get(order)
        return read and _Day(read[0].day, read[0].month, read[0].year, clock)
    read = typed_dates.readings(" ".join([*parts, str(_LEAP_YEAR)])).get(order) if len(parts) == 2 else None
    return read and _Day(read[0].day, read[0].month, None, clock)


def _span(first: _Day, last: _Day, near: datetime) -> Span | None:
    stated = first.year or last.year
    found = []
    for year in (stated,) if stated else (near.year - 1, near.year, near.year + 1):
        try:
            found.append(_in_year(first, last, year))
        except ValueError:
            continue
    if not found:
        return None
    opens, closes = min(found, key=lambda span: abs(span[0] - near))
    if first.year and last.year:
        return opens, closes
    crosses = opens.month != closes.month and not (first.month and last.month)
    longest = LONGEST_OVER_A_MONTH_END if crosses else LONGEST
    # 29 February is not to be had from another year than the case's.
    far = not stated and abs(opens - near) > timedelta(days=184)
    return (opens, closes) if timedelta() <= closes - opens <= longest and not far else None


def _in_year(first: _Day, last: _Day, year: int) -> Span:
    """`year` is the first day's, unless the last day alone has one."""
    wraps = last.day < first.day
    opening = first.month or ((last.month or 0) - wraps - 1) % 12 + 1
    closing = last.month or (opening + wraps - 1) % 12 + 1
    turns = closing < opening
    first_year = first.year or (year - turns if last.year else year)
    return first.at(first_year, opening, False), last.at(last.year or first_year + turns, closing, True)
