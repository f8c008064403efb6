"""Every view of one plan, in tabs, beside the Why? panel."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QEvent, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QToolButton, QWidget

from pdp_desktop.gui.views.charts.breakdowns import CostChart, UtilisationChart
from pdp_desktop.gui.views.charts.load_profile import LoadProfile
from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.decisions import Decisions
from pdp_desktop.gui.views.common.plan_picture import PlanPicture
from pdp_desktop.gui.views.common.selection import Selection
from pdp_desktop.gui.views.drawing.picture import ZOOM_STEP
from pdp_desktop.gui.views.gantt.dragging import DraggableGantt
from pdp_desktop.gui.views.gantt.site_gantt import SiteGantt
from pdp_desktop.gui.views.map.sea_map import SeaMap
from pdp_desktop.gui.views.stops import StopsTable
from pdp_desktop.gui.views.why.advice import Advice
from pdp_desktop.gui.views.why.panel import WhyPanel
from pdp_desktop.tables import Tables
from solver.case import Case
from solver.plan import Plan
from solver.verdict import Breach, Verdict


class PlanViews(QWidget):
    move_requested = Signal(str, str, object, bool)  # cargo, ship, the Plan with it moved, pin it too
    pin_requested = Signal(str, object)  # cargo, ship or None to unpin
    bar_requested = Signal(str, str, bool)  # cargo, ship, barred
    freeze_requested = Signal(object, object)  # ship or None for all, datetime or None to unfreeze
    out_of_service_requested = Signal(str, bool)  # ship, out of service
    roll_requested = Signal(object)  # datetime
    repair_requested = Signal(object)  # solver.planning.Repair
    closure_requested = Signal(str, object, object)  # site, from, until: still to be confirmed
    downtime_requested = Signal(str, object, object)  # ship, from, until: likewise
    outage_removal_requested = Signal(object)  # Closure or Downtime
    one_berth_each_requested = Signal()  # at every platform

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.checked = CheckedPlan()
        self.selection = selection = Selection(self)
        self._decisions = decisions = Decisions(self)
        self.advice = Advice(self)
        self.ships = DraggableGantt(selection, decisions, self.advice)
        self.sites = SiteGantt(selection, decisions)
        self.load = LoadProfile(selection, decisions)
        self.map = SeaMap(selection, decisions)
        self.cost = CostChart(selection, decisions)
        self.utilisation = UtilisationChart(selection, decisions)
        self.stops = StopsTable(selection, decisions)
        self.why = WhyPanel(selection, decisions, self.advice)
        self._lay_out()

        decisions.move.connect(self.move_requested)
        decisions.pin.connect(self.pin_requested)
        decisions.bar.connect(self.bar_requested)
        decisions.freeze.connect(self.freeze_requested)
        decisions.out_of_service.connect(self.out_of_service_requested)
        decisions.roll.connect(self.roll_requested)
        decisions.repair.connect(self.repair_requested)
        decisions.close_site.connect(self.closure_requested)
        decisions.dock.connect(self.downtime_requested)
        decisions.remove_outage.connect(self.outage_removal_requested)
        decisions.one_berth_each.connect(self.one_berth_each_requested)
        decisions.offers_wanted.connect(self._go_to_offers)
        selection.changed.connect(self._advise)
        self.tabs.currentChanged.connect(self._draw_current)

    def show_plan(
        self,
        case: Case | None,
        plan: Plan | None,
        stale: bool = False,
        verdict: Verdict | None = None,
        tables: Tables | None = None,
    ) -> None:
        """Only the tab in view is redrawn; the others catch up when they are opened."""
        self.checked = checked = CheckedPlan(case, plan, stale, verdict, tables)
        cargo, ship = self.selection.cargo, self.selection.ship
        self._draw_current()
        if cargo in checked.case.cargo:
            self.select_cargo(cargo)
        else:
            self.selection.set(None, ship if ship in checked.case.ship else None)
        self._advise()

    def select_cargo(self, cargo: str | None) -> None:
        self.selection.set(cargo, self.checked.carriers.get(cargo or ""))

    def select_ship(self, ship: str | None) -> None:
        self.selection.set(None, ship)

    def show_clash(self, breach: Breach) -> None:
        """Turn to the site and the time at which a ship finds no berth."""
        self.tabs.setCurrentWidget(self.sites)
        self.selection.set(breach.cargo, breach.ship)
        for stay in (stay for stay, found in self.checked.berthless if found == breach):
            self.sites.turn_to(stay.site, stay.start)

    def set_decisions_enabled(self, enabled: bool) -> None:
        self._decisions.enabled = enabled
        self.why.enable_buttons()

    @property
    def picture(self) -> PlanPicture | None:
        view = self.tabs.currentWidget()
        return view if isinstance(view, PlanPicture) else None

    def export_picture(self) -> None:
        """Ask for a file, and save the picture in view. From the table, that is the Gantt chart."""
        if self.picture is None:
            self.tabs.setCurrentWidget(self.ships)
        (self.picture or self.ships).export_picture()

    def save_state(self) -> bytes:
        return bytes([self.tabs.currentIndex()]) + bytes(self._splitter.saveState().data())

    def restore_state(self, state: bytes) -> None:
        if state and self._splitter.restoreState(QByteArray(state[1:])):
            self.tabs.setCurrentIndex(state[0])

    def showEvent(self, event: QEvent) -> None:
        self._draw_current()
        self._advise()

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.tabBar().setDrawBase(False)
        for view, name in (
            (self.ships, "Ships"),
            (self.sites, "Sites"),
            (self.load, "Load"),
            (self.map, "Map"),
            (self.cost, "Cost"),
            (self.utilisation, "Utilisation"),
            (self.stops, "Stops"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(view, name), view.accessibleName())
        corner = QWidget()
        tools = QHBoxLayout(corner)
        tools.setContentsMargins(0, 0, 2, 4)
        tools.setSpacing(0)
        self._zoom_buttons = [
            _button(tools, "−", "Zoom out (−)", self._zoom_out),
            _button(tools, "+", "Zoom in (+, or Ctrl and the wheel)", self._zoom_in),
            _button(tools, "All", "Show everything (0)", self._fit),
        ]
        self.save_button = _button(
            tools, "Save picture…", "Save this picture as PNG or SVG", self.export_picture
        )
        self.tabs.setCornerWidget(corner)

        self._splitter = QSplitter()
        self._splitter.addWidget(self.tabs)
        self._splitter.addWidget(self.why)
        self._splitter.setCollapsible(0, False)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.setSizes([600, 280])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._splitter)

    def _draw_current(self) -> None:
        view, picture = self.picture or self.stops, self.picture
        self.setFocusProxy(view)
        if not self.isVisible():
            return
        if view.checked is not self.checked:
            view.display(self.checked)
        for button in self._zoom_buttons:
            button.setEnabled(bool(picture and picture.zoomable and not picture.notice()))
        self.save_button.setEnabled(picture is not None and bool(self.checked.case.sites))

    def _advise(self) -> None:
        cargo = self.selection.cargo
        self.advice.ask(
            self.checked, cargo if self.isVisible() and cargo in self.checked.case.cargo else None
        )
        self.why.refresh()

    def _go_to_offers(self) -> None:
        if not self._splitter.sizes()[1]:
            self._splitter.setSizes([self.width() - 280, 280])
        self.why.answers.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _zoom_in(self) -> None:
        (self.picture or self.ships).zoom(ZOOM_STEP)

    def _zoom_out(self) -> None:
        (self.picture or self.ships).zoom(1 / ZOOM_STEP)

    def _fit(self) -> None:
        (self.picture or self.ships).fit()


def _button(layout: QHBoxLayout, text: str, tip: str, act: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.setAutoRaise(True)
    button.clicked.connect(act)
    layout.addWidget(button)
    return button
