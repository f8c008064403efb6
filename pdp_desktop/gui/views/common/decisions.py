"""The planner's decisions, as signals and as the menu that offers them."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan, Outage
from pdp_desktop.gui.views.common.phrases import moment, span
from pdp_desktop.gui.views.common.selection import Selection
from solver.case import Cargo, Closure, Ship


def _label(name: str) -> str:
    """In a menu, & marks the access key and a tab starts the shortcut."""
    return name.replace("&", "&&").replace("\t", " ")


class Decisions(QObject):
    """`PlanViews` documents the signals, and passes them on."""

    move = Signal(str, str, object, bool)
    pin = Signal(str, object)
    bar = Signal(str, str, bool)
    freeze = Signal(object, object)
    out_of_service = Signal(str, bool)
    roll = Signal(object)
    repair = Signal(object)
    close_site = Signal(str, object, object)
    dock = Signal(str, object, object)
    remove_outage = Signal(object)
    one_berth_each = Signal()
    offers_wanted = Signal()

    enabled = True

    def fill_menu(
        self, menu: QMenu, checked: CheckedPlan, selection: Selection, time: datetime | None
    ) -> None:
        case = checked.case
        if cargo := case.cargo.get(selection.cargo or ""):
            self._for_cargo(menu, checked, cargo)
            menu.addSeparator()
        if ship := case.ship.get(selection.ship or ""):
            self._for_ship(menu, ship, time)
            menu.addSeparator()
        if time is not None:
            self.add(menu, f"Freeze &every ship up to {moment(time)}", lambda: self.freeze.emit(None, time))
        if any(ship.frozen_stops or ship.frozen_until for ship in case.ships):
            self.add(menu, "Unfree&ze every ship", lambda: self.freeze.emit(None, None))
        if time is not None:
            self.add(menu, f"&Roll forward to {moment(time)}", lambda: self.roll.emit(time))

    def offer_removal(self, menu: QMenu, outage: Outage) -> None:
        what = "closure" if isinstance(outage, Closure) else "downtime"
        text = f"Remove the {what} of {span(outage.begins, outage.ends)}"
        self.add(menu, text, lambda: self.remove_outage.emit(outage))

    def _for_cargo(self, menu: QMenu, checked: CheckedPlan, cargo: Cargo) -> None:
        name, label, carrier = cargo.name, _label(cargo.name), checked.carriers.get(cargo.name)
        menu.addAction(f"&Move {label}, or see why not…", self.offers_wanted.emit)
        if carrier and cargo.pinned_ship != carrier:
            self.add(menu, f"&Pin {label} to {_label(carrier)}", lambda: self.pin.emit(name, carrier))
        if cargo.pinned_ship:
            self.add(
                menu, f"&Unpin {label} from {_label(cargo.pinned_ship)}", lambda: self.pin.emit(name, None)
            )
        if carrier and carrier not in cargo.barred_ships:
            self.add(menu, f"&Bar {label} from {_label(carrier)}", lambda: self.bar.emit(name, carrier, True))
        bars = menu.addMenu(f"Ships barred for {label}")
        bars.setEnabled(self.enabled)
        for ship in checked.case.ship:
            action = bars.addAction(_label(ship))
            action.setCheckable(True)
            action.setChecked(ship in cargo.barred_ships)
            action.toggled.connect(lambda barred, ship=ship: self.bar.emit(name, ship, barred))

    def _for_ship(self, menu: QMenu, ship: Ship, time: datetime | None) -> None:
        name, label, out = ship.name, _label(ship.name), ship.out_of_service
        if time is not None:
            self.add(menu, f"&Freeze {label} up to {moment(time)}", lambda: self.freeze.emit(name, time))
        if ship.frozen_stops or ship.frozen_until:
            self.add(menu, f"U&nfreeze {label}", lambda: self.freeze.emit(name, None))
        text = f"Put {label} back in ser&vice" if out else f"Take {label} out of ser&vice"
        self.add(menu, text, lambda: self.out_of_service.emit(name, not out))

    def add(self, menu: QMenu, text: str, decide: Callable[[], object]) -> None:
        menu.addAction(text, decide).setEnabled(self.enabled)
