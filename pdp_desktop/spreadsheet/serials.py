"""Dates as Excel stores them: days since an epoch."""

from datetime import datetime, timedelta


def from_serial(days: float, epoch: datetime) -> datetime:
    moment = epoch + timedelta(days=days)
    # Files hold 15 digits, which leaves a typed time a few microseconds off its second.
    second = (moment + timedelta(microseconds=50)).replace(microsecond=0)
    return second if abs(moment - second) <= timedelta(microseconds=50) else moment


def to_serial(moment: datetime, epoch: datetime) -> float:
    return (moment - epoch) / timedelta(days=1)
