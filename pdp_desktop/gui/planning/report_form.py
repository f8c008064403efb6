"""The dialog that takes a ship's report: where it is, and when it is free."""

import re
from datetime import datetime, timedelta

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QHBoxLayout, QLineEdit, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.planning.consequences import consequences, show_outcome
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.tables import Conventions, apply_case, build_case, parse_text
from pdp_desktop.tables.layout import FLEET
from solver.case import Case, Place, Position
from solver.plan import Plan
from solver.planning import decisions, news
from solver.wording import listed, moment_text

AT_SEA = "At sea…"
_SHIFT = re.compile(r"([-+−])\s*(\d{1,4}(?:[.,]\d{1,2})?)\s*(h|hours?|d|days?|min|minutes?|)", re.IGNORECASE)


def free_from(text: str, expected: datetime, conventions: Conventions) -> datetime | None:
    """A date and time, or a shift from the expected one, such as +18 h."""
    if shift := _SHIFT.fullmatch(text.strip()):
        hours = float(shift[2].replace(",", ".")) * {"d": 24, "m": 1 / 60}.get(shift[3][:1].lower(), 1)
        return expected + timedelta(hours=hours if shift[1] == "+" else -hours)
    moment = parse_text(FLEET.column("available_from"), text, conventions)
    return moment if isinstance(moment, datetime) else None


class ReportForm(dialogs.Form):
    def __init__(self, parent: QWidget, document: Document, case: Case, plan: Plan, ship: str | None) -> None:
        sentence = "Where and when is the ship next free to sail, or to start its next stop?"
        super().__init__(parent, "Report a ship", sentence, "Report")
        self._document, self._case, self._plan = document, case, plan
        self._reported: tuple[Case, Plan] | None = None
        self.ship, self.place = QComboBox(), QComboBox()
        for box, names in ((self.ship, list(case.ship)), (self.place, [*case.site, AT_SEA])):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.addItems(names)
        self.ship.setCurrentText(ship or "")
        self.free = QLineEdit(placeholderText="+18 h, or a date and time")
        self.latitude, self.longitude = (
            QDoubleSpinBox(minimum=-most, maximum=most, decimals=4, suffix=suffix)
            for most, suffix in ((90, "° N"), (180, "° E"))
        )
        self._position = QHBoxLayout()
        for coordinate in (self.latitude, self.longitude):
            coordinate.setKeyboardTracking(False)  # each new position is measured round the land
            self._position.addWidget(coordinate)
        self.alongside = QCheckBox("It lies at a &berth there until then")
        self.release = QCheckBox("&Unfreeze its stops, so that other ships may take them")
        self.expected, self.outcome = label(role="muted", wrap=True), label(role="strong", wrap=True)
        self.fields.addRow("&Ship", self.ship)
        self.fields.addRow("", self.expected)
        self.fields.addRow("&Free", self.free)
        self.fields.addRow("&Where", self.place)
        self.fields.addRow("Position", self._position)
        self.fields.addRow("", self.alongside)
        self.fields.addRow("", self.release)
        self.fields.addRow(self.outcome)
        self._show_ship()
        self.ship.currentIndexChanged.connect(self._show_ship)
        self.place.currentIndexChanged.connect(self._show_place)
        for signal in (
            self.free.textChanged,
            self.latitude.valueChanged,
            self.longitude.valueChanged,
            self.alongside.toggled,
            self.release.toggled,
        ):
            signal.connect(self._preview)
        (self.free if ship else self.ship).setFocus()

    def ask(self) -> tuple[Case, Plan] | None:
        return self._reported if self.confirmed() else None

    @property
    def _at_sea(self) -> bool:
        return self.place.currentIndex() == len(self._case.sites)

    def _show_ship(self) -> None:
        case, ship = self._case, self._case.ships[self.ship.currentIndex()]
        site = ship.start if isinstance(ship.start, str) else None
        aboard = news.on_board(case, ship.name)
        self.expected.setText(
            f"Expected {f'at {site}' if site else 'at sea'} on {moment_text(ship.available_from)}, "
            + (f"with {listed(aboard)} on board." if aboard else "empty.")
        )
        position = case.position(ship.start) or Position(0, 0)
        self._shown_position = Position(round(position.latitude, 4), round(position.longitude, 4))
        fields = (self.place, self.latitude, self.longitude, self.release)
        for field in fields:
            field.blockSignals(True)
        self.place.setCurrentIndex(list(case.site).index(site) if site else len(case.sites))
        self.latitude.setValue(self._shown_position.latitude)
        self.longitude.setValue(self._shown_position.longitude)
        self.release.setChecked(False)
        for field in fields:
            field.blockSignals(False)
        self.fields.setRowVisible(self.release, bool(ship.frozen_stops))
        self._show_place()

    def _show_place(self) -> None:
        ship = self._case.ships[self.ship.currentIndex()]
        self.fields.setRowVisible(self._position, self._at_sea)
        self.fields.setRowVisible(self.alongside, not self._at_sea)
        self.alongside.setChecked(ship.alongside and self.place.currentText() == ship.start)
        self._preview()

    def _where(self, expected: Place) -> Place:
        if not self._at_sea:
            return self.place.currentText()
        typed = Position(self.latitude.value(), self.longitude.value())
        return expected if typed == self._shown_position and isinstance(expected, Position) else typed

    def _preview(self) -> None:
        self._reported, text, late = self._outcome()
        show_outcome(self.outcome, text)
        self.ok.setText("Report and accept the delay" if late else "Report")
        self.ok.setEnabled(self._reported is not None)

    def _outcome(self) -> tuple[tuple[Case, Plan] | None, str, bool]:
        ship, typed = self._case.ships[self.ship.currentIndex()], self.free.text().strip() or "+0"
        if (free := free_from(typed, ship.available_from, self._document.conventions)) is None:
            return (
                None,
                f"Type a delay such as +18 h, or a time such as {ship.available_from:%Y-%m-%d %H:%M}.",
                False,
            )
        case = news.report_ship(
            self._case, ship.name, self._where(ship.start), free, self.alongside.isChecked()
        )
        case = decisions.unfreeze(case, ship.name) if self.release.isChecked() else case
        # Through the tables, which measure the way from a new position.
        built = build_case(apply_case(self._document.tables, case), self._plan)
        if (measured := built.case or built.late_case) is None:
            return None, f"{built.faults[0].message}.", False
        accepted, text = consequences(measured, self._plan)
        past = ", past Available until, which moves with it" * (free > (ship.available_until or free))
        return accepted, f"Free on {moment_text(free)}{past}.\n{text}".strip(), built.case is None
