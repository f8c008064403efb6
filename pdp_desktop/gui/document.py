"""The open case: its cells, the plan in hand and the scenarios, with undo."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pdp_desktop.gui.widgets.labels import menu_text
from pdp_desktop.spreadsheet import Fault, Note
from pdp_desktop.tables import Built, Conventions, Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, Sheet
from pdp_desktop.workbook.scenario_sheet import Scenario
from pdp_desktop.workbook.source import Source
from solver.case import Case
from solver.plan import HeldStop, Plan, Route, Stop
from solver.planning import own_holds, retimed
from solver.result import Result

NOT_BUILT = Built(None, (), ())


@dataclass(frozen=True)
class Planned:
    """A plan, the tables it was made for, and the solve that made it, if one did."""

    plan: Plan
    tables: Tables
    result: Result | None = None
    stale: bool = False  # it did not match even those tables
    own: Plan | None = field(default=None, compare=False)  # with only the planner's own `Not before` times


@dataclass(frozen=True)
class Revision:
    tables: Tables
    planned: Planned | None = None
    scenarios: tuple[Scenario, ...] = ()
    import_notes: tuple[Note, ...] = field(default=(), compare=False)  # of the last import
    retimed: Plan | None = field(default=None, compare=False)  # for tables that the plan was not made for

    @classmethod
    def of(
        cls, tables: Tables, plan: Plan | None, scenarios: Sequence[Scenario], stale: bool = False
    ) -> "Revision":
        return cls(tables, Planned(plan, tables, stale=stale) if plan else None, tuple(scenarios))

    @property
    def stale(self) -> bool:
        return self.planned is not None and (
            self.planned.stale or not self.planned.tables.plans_as(self.tables)
        )

    @property
    def plan(self) -> Plan | None:
        """Under the names that its ships and cargoes have now, and timed for the case as it stands."""
        return self.retimed or (self.renamed(self.planned.plan) if self.planned else None)

    @property
    def own_holds(self) -> Plan | None:
        return self.renamed(self.planned.own) if self.planned and self.planned.own else None

    def renamed(self, plan: Plan) -> Plan:
        if self.planned is None or self.planned.tables is self.tables:
            return plan
        ships, cargoes = (_renames(self.planned.tables, self.tables, sheet) for sheet in (FLEET, DEMAND))

        def now(stop: Stop) -> Stop:
            return Stop(cargoes.get(stop.cargo, stop.cargo), stop.action)

        return Plan(
            tuple(
                Route(
                    ships.get(route.ship, route.ship),
                    tuple(map(now, route.stops)),
                    tuple(HeldStop(now(held.stop), held.not_before) for held in route.held),
                )
                for route in plan.routes
            )
        )


def _renames(before: Tables, after: Tables, sheet: Sheet) -> dict[str, str]:
    now = {row.id: row.referred_to_as for row in after.rows(sheet)}
    kept = set(now.values())
    return {row.name: now[row.id] for row in before.rows(sheet) if row.id in now and row.name not in kept}


class _Step(QUndoCommand):
    """Undo and redo both swap the document's revision with the one held here."""

    def __init__(self, document: "Document", text: str, other: Revision, with_plan: bool) -> None:
        super().__init__(menu_text(text))
        self._document, self._other, self._with_plan = document, other, with_plan

    def redo(self) -> None:
        if self._with_plan:
            self._document.replacing_plan.emit()
        now, other = self._document.revision, self._other
        # A solve is no step of its own. Its plan stays, unless those tables had a plan that fitted them.
        if not self._with_plan and (other.planned is None or other.stale or other.tables is now.tables):
            other = replace(other, planned=now.planned)
        self._other = now
        self._document.show(other)

    def undo(self) -> None:
        self.redo()


class Document(QObject):
    opened = Signal()
    edited = Signal()  # the tables changed
    changed = Signal()  # anything did
    said = Signal(str)  # a line for the status bar
    replacing_plan = Signal()  # a running solve must end first

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self, undoLimit=500)
        self.revision = self.saved = self.as_opened = Revision(Tables())
        self.built = NOT_BUILT
        self.name = ""
        self.source: Source | None = None
        self.notes: tuple[Note, ...] = ()  # on how its file was read
        self.plan_faults: tuple[Fault, ...] = ()  # of the Plan sheet, by row
        self.conventions = Conventions()

    @property
    def tables(self) -> Tables:
        return self.revision.tables

    @property
    def case(self) -> Case | None:
        return self.built.case

    @property
    def result(self) -> Result | None:
        """Only while it speaks of the case as it stands."""
        return self.revision.planned.result if self.revision.planned and not self.revision.stale else None

    @property
    def modified(self) -> bool:
        return self.revision != self.saved

    @property
    def path(self) -> Path | None:
        return self.source.path if self.source else None

    def open(
        self,
        revision: Revision,
        name: str,
        source: Source | None = None,
        notes: tuple[Note, ...] = (),
        plan_faults: tuple[Fault, ...] = (),
    ) -> None:
        self.replacing_plan.emit()
        self.undo_stack.clear()
        self.name, self.source, self.notes, self.plan_faults = name, source, notes, plan_faults
        self.conventions = source.conventions if source else Conventions()
        self.revision = self.saved = self.as_opened = revision
        self._build()
        self.revision = self.saved = self.as_opened = self._timed(revision)
        self.opened.emit()
        self.changed.emit()

    def mark_saved(self, revision: Revision, source: Source) -> None:
        self.saved, self.name, self.source = revision, source.path.name, source
        self.notes, self.plan_faults = (), ()  # they named cells of the file as it was
        self._build()
        self.changed.emit()

    def edit(self, text: str, tables: Tables, notes: tuple[Note, ...] = ()) -> None:
        if tables != self.tables:
            revision = replace(self.revision, tables=tables, import_notes=notes or self.revision.import_notes)
            self.undo_stack.push(_Step(self, text, revision, with_plan=False))

    def replan(self, text: str, revision: Revision) -> None:
        """An edit that brings its own plan."""
        self.undo_stack.push(_Step(self, text, revision, with_plan=True))

    def keep_scenarios(self, text: str, scenarios: Sequence[Scenario]) -> None:
        self.undo_stack.push(
            _Step(self, text, replace(self.revision, scenarios=tuple(scenarios)), with_plan=False)
        )

    def take(self, result: Result, tables: Tables) -> None:
        """Hold the plan of a solve of `tables`, which may have been edited since."""
        assert result.plan is not None
        self.show(replace(self.revision, planned=Planned(result.plan, tables, result)))

    def show(self, revision: Revision) -> None:
        before = self.revision
        if revision.tables is before.tables and revision.planned is before.planned:
            self.revision = replace(revision, retimed=before.retimed)
        else:
            self.revision = replace(revision, retimed=None)
            if revision.tables is not before.tables:
                self._build()
            self.revision = self._timed(self.revision)
        self.changed.emit()

    def _timed(self, revision: Revision) -> Revision:
        """Always from the plan as it was made, so that undoing an edit brings its times back."""
        planned, case = revision.planned, self.case
        if planned is None or case is None:
            return revision
        if not planned.tables.plans_as(revision.tables):
            return replace(
                revision, retimed=retimed(case, revision.renamed(planned.plan), revision.own_holds)
            )
        if planned.own is None and planned.result is None:
            return replace(revision, planned=replace(planned, own=own_holds(case, planned.plan)))
        return revision

    def _build(self) -> None:
        placements = self.source.tables.placements if self.source else {}
        self.built = NOT_BUILT  # should building fail, the case before the edit must not be solved
        self.built = build_case(replace(self.tables, placements=placements), self.revision.plan)
        self.edited.emit()
