"""When things go wrong: a ship's report, a delay to accept, and oil that loses its ship."""

from collections.abc import Sequence
from typing import cast

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QVBoxLayout

from pdp_desktop.gui.document import Revision
from pdp_desktop.gui.planning.consequences import delays_added
from pdp_desktop.gui.planning.oil_form import ask_out_of_service, ask_removal
from pdp_desktop.gui.planning.report_form import ReportForm
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.workbench import Workbench
from pdp_desktop.tables import apply_case
from pdp_desktop.tables.layout import DEMAND
from solver.case import Case
from solver.plan import Plan
from solver.planning import accept_delays, conflicts, decisions, news
from solver.wording import listed

ACCEPT = "Accept the delay"


class Trouble(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.bench, self.document = bench, bench.document
        self.accept_button = button(f"{ACCEPT}…", self.accept_delay, primary=True)
        self.accept_button.hide()
        cast(QVBoxLayout, bench.problems.layout()).insertWidget(1, self.accept_button)
        bench.refreshed.connect(lambda: self.accept_button.setVisible(self.is_late()))
        bench.held_up.connect(self.accept_delay)
        bench.lists[DEMAND].takes_removal = self._remove_cargoes

    @property
    def plan(self) -> Plan:
        return self.document.revision.plan or Plan()

    def is_late(self) -> bool:
        return self.document.built.late_case is not None

    def accept_delay(self) -> None:
        self.bench.finish_typing()
        if (case := self.document.built.late_case) is None:
            return
        accepted, plan = accept_delays(case, self.plan)
        lead = (
            "What is on board or frozen cannot be on time. These deadlines move, by the least that is needed:"
        )
        if dialogs.ask(self.bench, ACCEPT, "\n".join([lead, "", *delays_added(case, accepted)]), [ACCEPT]):
            self.amend(ACCEPT, accepted, plan)

    def report_ship(self, ship: str | None = None) -> None:
        if (case := self.bench.sound_case(or_late=True)) and case.ships:
            form = ReportForm(
                self.bench, self.document, case, self.plan, ship or self.bench.views.selection.ship
            )
            if reported := form.ask():
                self.amend(f"Report {form.ship.currentText()}", *reported)

    def take_out(self, ships: Sequence[str]) -> None:
        """A ship that is empty only gives up its frozen stops."""
        if (case := self.bench.sound_case(or_late=True)) is None:
            return
        plan, laden = self.plan, [ship for ship in ships if news.on_board(case, ship)]
        for ship in (ship for ship in ships if ship not in laden):
            case = decisions.out_of_service(decisions.change_ship(case, ship, frozen_stops=()), ship)
        for ship in laden:
            if (chosen := ask_out_of_service(self.bench, case, plan, ship)) is None:
                return
            case, plan = chosen
        self._edit(f"Take out of service: {listed(ships)}", case, plan if laden else None)

    def amend(self, text: str, case: Case, salvaged: Plan) -> None:
        """The plan in hand stays in view, unless only `salvaged` shows that the case has a plan at all."""
        self._edit(text, case, salvaged if conflicts(case, self.plan) else None)

    def _remove_cargoes(self, names: Sequence[str]) -> bool:
        """False leaves the removal to the table."""
        if (case := self.document.case or self.document.built.late_case) is None:
            return False
        text, frozen = (
            f"Remove from {DEMAND.name}",
            {s.cargo for ship in case.ships for s in ship.frozen_stops},
        )
        if any(case.cargo[name].on_board_of for name in names):
            if chosen := ask_removal(self.bench, case, self.plan, names):
                self._edit(text, *chosen)
        elif frozen & set(names):
            self._edit(text, news.removed(case, names), None)
        else:
            return False
        return True

    def _edit(self, text: str, case: Case, plan: Plan | None) -> None:
        tables, revision = apply_case(self.document.tables, case, exact=True), self.document.revision
        if plan is None or (revision.planned is None and not conflicts(case)):
            self.document.edit(text, tables)
        else:
            self.document.replan(text, Revision.of(tables, plan, revision.scenarios, stale=True))
