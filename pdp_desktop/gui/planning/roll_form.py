"""The dialog that rolls the case forward, and steadies the plan that is left."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QWidget

from pdp_desktop.gui.planning.consequences import show_outcome
from pdp_desktop.gui.planning.time_edit import TimeEdit
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import count, label
from solver.case import Case
from solver.plan import Plan
from solver.planning import USUAL_FREEZE, RollError, roll, roll_text, usual_saving


class Rolled(NamedTuple):
    case: Case
    plan: Plan
    to: datetime
    keep_scenario: bool


class RollForm(dialogs.Form):
    def __init__(self, parent: QWidget, case: Case, plan: Plan, to: datetime) -> None:
        sentence = (
            "Delivered cargoes leave the case, loaded ones are on board, "
            "and each ship starts where and when it is next free."
        )
        super().__init__(parent, "Roll forward", sentence, "Roll forward")
        self._case, self._plan = case, plan
        self.time, self.outcome = TimeEdit(to), label(role="strong", wrap=True)
        self.freeze = QCheckBox("&Freeze the stops of the next")
        self.hours = QDoubleSpinBox(maximum=8760, decimals=0, singleStep=6, suffix=" h", value=USUAL_FREEZE)
        self.keep_ships = QCheckBox("Keep &ships unless a move saves")
        self.saving = QDoubleSpinBox(maximum=1e12, decimals=2, value=usual_saving(case, plan))
        self.saving.setSuffix(f" {case.settings.currency}".rstrip())
        self.saving.setGroupSeparatorShown(True)
        self.saving.setSingleStep(self.saving.value() / 2 or 1)
        self.keep_scenario = QCheckBox("&Keep the case as it is now as a scenario")
        self.fields.addRow("&Date and time", self.time)
        for box, amount in ((self.freeze, self.hours), (self.keep_ships, self.saving)):
            self.fields.addRow(box, amount)
            amount.setAccessibleName(box.text().replace("&", ""))
            box.setMinimumHeight(amount.sizeHint().height())
            box.toggled.connect(amount.setEnabled)
        self.fields.addRow(self.keep_scenario)
        for box in (self.freeze, self.keep_ships, self.keep_scenario):
            box.setChecked(True)
        self.fields.addRow(self.outcome)
        for signal in (self.time.dateTimeChanged, self.freeze.toggled, self.hours.valueChanged):
            signal.connect(self._preview)
        self._preview()

    def ask(self) -> Rolled | None:
        if not self.confirmed():
            return None
        return Rolled(*self._rolled(), self.time.moment(), self.keep_scenario.isChecked())

    def _rolled(self) -> tuple[Case, Plan]:
        return roll(
            self._case,
            self._plan,
            self.time.moment(),
            freeze_hours=self.hours.value() * self.freeze.isChecked(),
            keep_ships=self.saving.value() * self.keep_ships.isChecked(),
        )

    def _preview(self) -> None:
        try:
            case, plan = self._rolled()
        except RollError as error:
            show_outcome(self.outcome, "\n".join(str(error).splitlines()[:6]))
            self.ok.setEnabled(False)
            return
        frozen = sum(len(ship.frozen_stops) for ship in case.ships)
        lines = [*roll_text(self._case, case, plan), *[f"{count(frozen, 'stop')} frozen."] * bool(frozen)]
        show_outcome(self.outcome, "\n".join(lines))
