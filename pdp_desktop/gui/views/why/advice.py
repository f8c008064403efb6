"""What the ships offer for the selected cargo and, if it is left out, why and what would let it in."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, Signal

from pdp_desktop.gui.views.common.checked_plan import UNTIMEABLE, CheckedPlan
from pdp_desktop.gui.widgets.sliced_task import SlicedTask
from solver.planning import Offer, Repair, repair_steps


class Advice(QObject):
    changed = Signal()  # once with the offers, and again with the repairs

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.task = SlicedTask(self)
        self.checked = CheckedPlan()
        self.cargo: str | None = None
        self._forget()

    def ask(self, checked: CheckedPlan, cargo: str | None) -> None:
        if checked is self.checked and cargo == self.cargo:
            return
        self.checked, self.cargo = checked, cargo
        self._forget()
        if cargo is not None:
            self.task.start(self._steps(cargo))

    def _forget(self) -> None:
        self.task.stop()
        self.offers: dict[str, Offer] | None = None  # by ship; None until known
        self.reason = ""
        self.repairs: list[Repair] | None = None

    def _steps(self, cargo: str) -> Iterator[None]:
        checked, offers = self.checked, {}
        try:
            for ship in checked.case.ships:
                offers[ship.name] = yield from checked.explainer.offer_steps(cargo, ship.name)
                yield
            left_out = cargo in checked.verdict.left_out
            self.reason = (yield from checked.explainer.reason_steps(cargo)) if left_out else ""
            self.offers = offers
            if left_out and all(offer.plan is None for offer in offers.values()):
                self.changed.emit()
                self.repairs = yield from repair_steps(checked.case, checked.plan, cargo)
        except UNTIMEABLE as error:
            self.offers, self.reason = {}, f"The ships cannot be tried: {error}"
        self.repairs = self.repairs or []
        self.changed.emit()
