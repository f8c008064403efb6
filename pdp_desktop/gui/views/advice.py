"""What the ships offer for the selected cargo and, if it is left out, why and what would let it in."""

from collections.abc import Iterator

from PySide6.QtCore import QObject, Signal

from pdp_desktop.gui.views.errand import Errand
from pdp_desktop.gui.views.showing import UNTIMEABLE, Showing
from solver.explain import Offer
from solver.repairs import Repair, repair_steps


class Advice(QObject):
    changed = Signal()  # once with the offers, and again with the repairs

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.errand = Errand(self)
        self.showing = Showing()
        self.cargo: str | None = None
        self._forget()

    def ask(self, showing: Showing, cargo: str | None) -> None:
        if showing is self.showing and cargo == self.cargo:
            return
        self.showing, self.cargo = showing, cargo
        self._forget()
        if cargo is not None:
            self.errand.start(self._steps(cargo))

    def _forget(self) -> None:
        self.errand.stop()
        self.offers: dict[str, Offer] | None = None  # by ship; None until known
        self.reason = ""
        self.repairs: list[Repair] | None = None

    def _steps(self, cargo: str) -> Iterator[None]:
        showing, offers = self.showing, {}
        try:
            for ship in showing.case.ships:
                offers[ship.name] = showing.explainer.offer(cargo, ship.name)
                yield
            left_out = cargo in showing.verdict.left_out
            self.reason = showing.explainer.reason_left_out(cargo) if left_out else ""
            self.offers = offers
            if left_out and all(offer.plan is None for offer in offers.values()):
                self.changed.emit()
                self.repairs = yield from repair_steps(showing.case, showing.plan, cargo)
        except UNTIMEABLE as error:
            self.offers, self.reason = {}, f"The ships cannot be tried: {error}"
        self.repairs = self.repairs or []
        self.changed.emit()
