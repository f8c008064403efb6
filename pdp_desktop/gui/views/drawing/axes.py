"""Axes for dates and for amounts."""

import math
from datetime import datetime, timedelta

import pyqtgraph as pg

EPOCH = datetime(2001, 1, 1)  # a Monday, so that weekly ticks fall on Mondays
TICK_HOURS = (0.25, 1, 3, 6, 12, 24, 48, 96, 168, 336, 672, 2184, 8736)
Ticks = list[tuple[float, list[float]]]


def to_hours(time: datetime) -> float:
    return (time - EPOCH).total_seconds() / 3600


def from_hours(hours: float) -> datetime:
    return EPOCH + timedelta(hours=min(max(hours, -17e6), 70e6))  # within the calendar


def _multiples(step: float, low: float, high: float) -> Ticks:
    return [(step, [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)])]


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… (or of their tenths) that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(max(least, 1e-9)))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


class DateAxis(pg.AxisItem):
    """Hours since EPOCH. The plan's times have no zone, so the computer's must not shift them."""

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Ticks:
        least = (maxVal - minVal) * 62 / max(size, 1)
        return _multiples(next((step for step in TICK_HOURS if step >= least), least), minVal, maxVal)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        times = [from_hours(value) for value in values]
        if spacing > 672:
            return [f"{time:%b %Y}" for time in times]
        return [f"{t:%H:%M}" if t.hour or t.minute else f"{t.day} {t:%b}" for t in times]


class AmountAxis(pg.AxisItem):
    """Round figures in full, with their unit: a planner does not read 1.2e+06."""

    def __init__(self, orientation: str, unit: str = "") -> None:
        super().__init__(orientation)
        self._unit = unit

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Ticks:
        pixels = 22 if self.orientation == "left" else 50 if maxVal < 10_000 else 72
        return _multiples(round_step((maxVal - minVal) * pixels / max(size, 1)), minVal, maxVal)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing) + 1e-9))
        return [f"{value:,.{decimals}f}{self._unit}" for value in values]
