"""A field for a date and time."""

from datetime import datetime

from PySide6.QtCore import QDateTime, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit


class TimeEdit(QDateTimeEdit):
    """A time without a zone: in UTC, no hour is skipped for daylight saving."""

    def __init__(self, moment: datetime) -> None:
        super().__init__(calendarPopup=True, displayFormat="yyyy-MM-dd HH:mm")
        self.setTimeZone(QTimeZone.utc())
        self.set_moment(moment)

    def set_moment(self, moment: datetime) -> None:
        self.setDateTime(QDateTime.fromString(f"{moment:%Y-%m-%dT%H:%M}:00Z", "yyyy-MM-ddTHH:mm:sst"))

    def moment(self) -> datetime:
        return datetime.fromisoformat(self.dateTime().toString("yyyy-MM-ddTHH:mm"))
