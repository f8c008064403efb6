"""The planner's decisions, from the pictures and the tables. Each is one step to undo."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QPushButton

from pdp_desktop.gui.document import Revision
from pdp_desktop.gui.planning.outage_form import ask_closure, ask_downtime
from pdp_desktop.gui.planning.roll_form import RollForm
from pdp_desktop.gui.planning.time_edit import TimeEdit
from pdp_desktop.gui.planning.trouble import Trouble
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.actions import action
from pdp_desktop.gui.widgets.labels import count
from pdp_desktop.gui.workbench import Workbench, with_scenario
from pdp_desktop.tables import apply_case, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, Sheet
from solver.case import Case, Closure, Downtime
from solver.plan import Plan
from solver.planning import Repair, decisions, retimed


class Replanning(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.bench, self.document = bench, bench.document
        self.trouble, views = Trouble(bench), bench.views
        views.move_requested.connect(self._move)
        views.pin_requested.connect(self._pin)
        views.bar_requested.connect(self._bar)
        views.freeze_requested.connect(lambda ship, until: self._freeze(ship and [ship], until))
        views.out_of_service_requested.connect(lambda ship, out: self._take_out([ship], out))
        views.roll_requested.connect(self.roll_forward)
        views.repair_requested.connect(self._repair)
        views.closure_requested.connect(self._close_site)
        views.downtime_requested.connect(self._dock)
        views.outage_removal_requested.connect(self._remove_outage)
        views.one_berth_each_requested.connect(self._one_berth_each)
        self._offer(
            FLEET,
            {
                "Report…": lambda ships: self.trouble.report_ship(ships[0]),
                "Freeze stops until…": self.freeze_until,
                "Unfreeze": lambda ships: self._freeze(ships, None),
                "Take out of service": lambda ships: self._take_out(ships, True),
                "Return to service": lambda ships: self._take_out(ships, False),
            },
        )
        self._offer(
            DEMAND,
            {
                "Why? Show in the plan": lambda cargoes: bench.show_cargo(cargoes[0]),
                "Pin to the planned ship": self._pin_as_planned,
                "Unpin": lambda cargoes: self._each(
                    "Unpin", cargoes, lambda case, c: decisions.pin(case, c, None)
                ),
                "Bar from the planned ship": self._bar_as_planned,
                "Agree the planned ship…": self.agree,
            },
        )

    @property
    def plan(self) -> Plan:
        return self.document.revision.plan or Plan()

    def roll_forward(self, to: datetime | None = None) -> None:
        self.bench.solver.finish()
        if (case := self.bench.sound_case()) is None:
            return
        if rolled := RollForm(self.bench, case, self.plan, to or _tomorrow(case)).ask():
            revision, when = self.document.revision, f"{rolled.to:%Y-%m-%d %H:%M}"
            if rolled.keep_scenario:
                revision = replace(revision, scenarios=with_scenario(revision, f"Before {when}"))
            self._replan(f"Roll forward to {when}", rolled.case, rolled.plan, revision)

    def freeze_until(self, ships: Sequence[str] | None = None) -> None:
        if (case := self.bench.sound_case()) is None:
            return
        whose = "every ship" if ships is None else _named(ships, "ship", "ships")
        sentence = f"The stops of {whose} that start before this time are kept, and no other starts sooner."
        form, time = dialogs.Form(self.bench, "Freeze stops", sentence, "Freeze"), TimeEdit(_tomorrow(case))
        form.fields.addRow("&Date and time", time)
        if form.confirmed():
            self._freeze(ships, time.moment())

    def unfreeze_all(self) -> None:
        self._freeze(None, None)

    def agree(self, cargoes: Sequence[str] | None = None) -> None:
        if (case := self.bench.sound_case()) is None:
            return
        whose = "each cargo" if cargoes is None else _named(cargoes, "cargo", "cargoes")
        sentence = (
            f"The planned ship of {whose} becomes its agreed ship. "
            "A solve then moves a cargo only to save more than this."
        )
        form = dialogs.Form(self.bench, "Agree the plan", sentence, "Agree")
        cost = QDoubleSpinBox(maximum=1e12, decimals=2, singleStep=1000, value=case.settings.change_cost)
        form.fields.addRow("&Cost of moving a cargo", cost)
        if form.confirmed():
            case = replace(case, settings=replace(case.settings, change_cost=cost.value()))
            self._decide("Agree the plan", decisions.agree(case, self.plan, cargoes))

    def clear_agreement(self) -> None:
        if case := self.bench.sound_case():
            self._decide("Clear the agreed ships", decisions.agree(case, Plan()))

    def _move(self, cargo: str, ship: str, plan: Plan, pin: bool) -> None:
        if case := self.bench.sound_case():
            pinned = pin or case.cargo[cargo].pinned_ship is not None
            case = decisions.pin(case, cargo, ship) if pinned else case
            self._replan(f"Move {cargo} to {ship}", case, plan)

    def _repair(self, repair: Repair) -> None:
        self._replan(repair.change.text, repair.case, repair.plan)

    def _close_site(self, site: str, begins: datetime, ends: datetime) -> None:
        if (case := self.bench.sound_case()) and (
            closed := ask_closure(self.bench, case, self.plan, site, begins, ends)
        ):
            self.trouble.amend(f"Close {closed[0].closures[-1].site}", *closed)

    def _dock(self, ship: str, begins: datetime, ends: datetime) -> None:
        if (case := self.bench.sound_case()) and (
            docked := ask_downtime(self.bench, case, self.plan, ship, begins, ends)
        ):
            self.trouble.amend(f"Downtime for {ship}", *docked)

    def _remove_outage(self, outage: Closure | Downtime) -> None:
        if case := self.bench.sound_case():
            closures = tuple(closure for closure in case.closures if closure != outage)
            downtimes = tuple(downtime for downtime in case.downtimes if downtime != outage)
            what = (
                f"closure of {outage.site}" if isinstance(outage, Closure) else f"downtime of {outage.ship}"
            )
            self._decide(f"Remove a {what}", replace(case, closures=closures, downtimes=downtimes))

    def _one_berth_each(self) -> None:
        if case := self.bench.sound_case():
            self._decide("One ship at a time at every platform", decisions.one_ship_at_each_platform(case))

    def _pin(self, cargo: str, ship: str | None) -> None:
        self._each("Pin" if ship else "Unpin", [cargo], lambda case, name: decisions.pin(case, name, ship))

    def _bar(self, cargo: str, ship: str, barred: bool) -> None:
        decide = decisions.bar if barred else decisions.unbar
        self._each(
            "Bar" if barred else "Lift the bar on", [cargo], lambda case, name: decide(case, name, ship)
        )

    def _pin_as_planned(self, cargoes: Sequence[str]) -> None:
        ships = self._carriers(cargoes)
        self._each("Pin", list(ships), lambda case, cargo: decisions.pin(case, cargo, ships[cargo]))

    def _bar_as_planned(self, cargoes: Sequence[str]) -> None:
        ships = self._carriers(cargoes)
        self._each("Bar", list(ships), lambda case, cargo: decisions.bar(case, cargo, ships[cargo]))

    def _carriers(self, cargoes: Sequence[str]) -> dict[str, str]:
        fleet = self.document.tables.names(FLEET)
        ships = {
            cargo: ship for cargo, ship in self.plan.carriers().items() if cargo in cargoes and ship in fleet
        }
        if len(ships) < len(cargoes):
            self.document.said.emit(
                f"Not in the plan: {count(len(cargoes) - len(ships), 'cargo', 'cargoes')}."
            )
        return ships

    def _freeze(self, ships: Sequence[str] | None, until: datetime | None) -> None:
        ships = ships or self.document.tables.names(FLEET)
        if until is None:
            self._each("Unfreeze", ships, decisions.unfreeze)
        else:
            self._each("Freeze", ships, lambda case, ship: decisions.freeze(case, self.plan, ship, until))

    def _take_out(self, ships: Sequence[str], out: bool) -> None:
        if out:
            self.trouble.take_out(ships)
        else:
            self._each(
                "Return to service:", ships, lambda case, ship: decisions.out_of_service(case, ship, False)
            )

    def _each(self, verb: str, names: Sequence[str], decide: Callable[[Case, str], Case]) -> None:
        if names and (case := self.bench.sound_case()):
            for name in names:
                case = decide(case, name)
            self._decide(f"{verb} {_named(names, 'row', 'rows')}", case)

    def _decide(self, text: str, case: Case) -> None:
        self.document.edit(text, apply_case(self.document.tables, case))

    def _replan(self, text: str, case: Case, plan: Plan, revision: Revision | None = None) -> None:
        tables = apply_case(self.document.tables, case)
        case = build_case(tables, plan).case or case  # blank hours follow a volume that has changed
        plan = retimed(case, plan, self.document.revision.own_holds)
        self.document.replan(text, Revision.of(tables, plan, (revision or self.document.revision).scenarios))

    def _offer(self, sheet: Sheet, commands: dict[str, Callable[[Sequence[str]], None]]) -> None:
        editor, opener = self.bench.lists[sheet], QPushButton("Decide")
        menu = QMenu(opener)
        opener.setMenu(menu)
        editor.tools.addWidget(opener)

        def on_selection(run: Callable[[Sequence[str]], None]) -> Callable[[], None]:
            def command() -> None:
                if names := [editor.cells.rows[index].name for index in editor.selected_rows()]:
                    run(names)
                else:
                    self.document.said.emit(f"Select a {sheet.noun} first.")

            return command

        for text, run in commands.items():
            menu.addAction(command := action(editor, text, on_selection(run)))
            editor.grid.offer(command)


def _tomorrow(case: Case) -> datetime:
    first = min((ship.available_from for ship in case.ships), default=datetime.now())
    return first.replace(minute=0, second=0, microsecond=0) + timedelta(days=1)


def _named(names: Sequence[str], one: str, many: str) -> str:
    return names[0] if len(names) == 1 else count(len(names), one, many)
