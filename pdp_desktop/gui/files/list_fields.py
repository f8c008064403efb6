"""The fields with which a planner says how a list is to be read."""

from collections.abc import Callable, Sequence
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QSpinBox

from pdp_desktop.tables import split_unit
from pdp_desktop.tables.layout import Sheet
from pdp_desktop.workbook.reading import density_in, meaning_name, meanings_of

DENSITY_WANTED = "Give the oil's density, from 0.5 to 1.2 t/m³: tonnes are not cubic metres."


class MeaningBox(QComboBox):
    """What one column is read as. The `likely` meanings come first."""

    def __init__(self, sheet: Sheet, heading: str, likely: Sequence[str] = ()) -> None:
        super().__init__()
        self._sheet = sheet
        self.setAccessibleName(heading)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(16)
        self._unread = (
            "skip" if heading.startswith("[") else "keep as it is"
        )  # a heading is needed to keep it
        rest = sorted(meanings_of(sheet), key=lambda meaning: bool(split_unit(meaning)[1]))
        for meaning in dict.fromkeys((*likely, "", *rest)):
            self.addItem(meaning_name(sheet, meaning) if meaning else f"({self._unread})", meaning)
        self.insertSeparator(self.findData("") + 1)
        self.show_meaning(None)

    @property
    def meaning(self) -> str | None:
        return self.currentData() or None

    def show_meaning(self, meaning: str | None) -> None:
        if meaning and self.findData(meaning) < 0:  # in a unit that is not offered
            self.addItem(meaning_name(self._sheet, meaning), meaning)
        self.setCurrentIndex(self.findData(meaning or ""))

    def show_beside(self, what: str | None) -> None:
        """For a column that is read with another, such as "time of Load from"."""
        self.setItemText(self.findData(""), f"({what or self._unread})")

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the table must not change a column on the way


class Unknowns:
    """The density and the year, each shown only for a list that needs it."""

    def __init__(self, form: QFormLayout, changed: Callable[[], object]) -> None:
        self._form = form
        self.density_field = QLineEdit(placeholderText="such as 0.87")
        self.density_field.setMaximumWidth(140)
        self.year_field = QSpinBox(minimum=1990, maximum=2100, value=date.today().year)
        self.year_field.setMaximumWidth(140)
        form.addRow("Some figures are in tonnes. &Density of the oil (t/m³)", self.density_field)
        form.addRow("No date has a year. &Year of the first", self.year_field)
        self.ask_density(False)
        self.ask_year(False)
        self.density_field.textChanged.connect(lambda: changed())
        self.year_field.valueChanged.connect(lambda: changed())

    @property
    def density(self) -> float | None:
        return density_in(self.density_field.text())

    @property
    def year(self) -> int | None:
        return self.year_field.value() if self._form.isRowVisible(self.year_field) else None

    def ask_density(self, asked: bool) -> None:
        self._form.setRowVisible(self.density_field, asked)

    def ask_year(self, asked: bool) -> None:
        self._form.setRowVisible(self.year_field, asked)
