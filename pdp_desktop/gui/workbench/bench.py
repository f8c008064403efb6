"""The open case on screen: its tabs above; solving, convergence and problems below."""

import logging
import time
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QApplication, QHBoxLayout, QSplitter, QTabWidget, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.editors import (
    AModel,
    CFModel,
    DistanceModel,
    DPEditor,
    Editor,
    ListEditor,
    MatrixEditor,
    OutagePage,
    OutcomeModel,
    SettingsEditor,
    create_unknown_sites,
    mend_unknown_name,
)
from pdp_desktop.gui.solving import ARC_METHODS, SolvePanel, Solver, StatusPanel
from pdp_desktop.gui.views import ConvergencePlot, PlanViews
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.sliced_task import SlicedTask
from pdp_desktop.gui.workbench.problems import Problem, ProblemList, case_problems, plan_problems
from pdp_desktop.gui.workbench.scenario_page import ScenarioPage
from pdp_desktop.tables import apply_case
from pdp_desktop.tables.layout import CF, DEMAND, DISTANCES, DP, FLEET, LISTS, SETTINGS, SITES, A, Sheet
from solver.arcs.size import too_large
from solver.case import Case
from solver.check import check
from solver.plan import Plan
from solver.result import Result
from solver.verdict import Verdict

REDRAW_SECONDS = 0.7
SMALLEST_TABS = QSize(600, 200)  # stated, or one crowded page would push every other out of the window
TITLES = {A.name: "A: barred", CF.name: "CF: draft", DP.name: "DP: arrival"}


class Workbench(QSplitter):
    refreshed = Signal()
    held_up = Signal()  # a solve is asked for, and only a delay is in its way

    def __init__(self, document: Document, solver: Solver, scenarios: ScenarioPage) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.document, self.solver, self.scenarios = document, solver, scenarios
        self.lists = {sheet: ListEditor(document, sheet) for sheet in LISTS}
        self.editors: dict[str, Editor] = {
            **{sheet.name: editor for sheet, editor in self.lists.items()},
            A.name: MatrixEditor(AModel(document)),
            CF.name: MatrixEditor(CFModel(document)),
            DP.name: DPEditor(document),
            "Combined": MatrixEditor(OutcomeModel(document)),
            DISTANCES.name: MatrixEditor(DistanceModel(document)),
            SETTINGS.name: SettingsEditor(document),
        }
        self.views, self.convergence = PlanViews(), ConvergencePlot()
        self.panel, self.status_panel, self.problems = SolvePanel(), StatusPanel(), ProblemList()
        self.tabs = QTabWidget()
        self.tabs.setMinimumSize(SMALLEST_TABS)
        self.tabs.addTab(self.views, "Plan")
        for name, editor in self.editors.items():
            self.tabs.addTab(editor, TITLES.get(name, name))
        self.outages = OutagePage(document)
        self.tabs.addTab(self.outages, "Closures, downtime")
        self.editors |= {
            editor.sheet.name: editor for editor in (self.outages.closures, self.outages.downtime)
        }
        self.tabs.addTab(scenarios, "Scenarios")
        self._lay_out()

        self._solving = self._named = document.tables
        self._live: Result | None = None  # of the running solve, or of one that ended without a plan
        self._case_problems: list[Problem] = []
        self._drawn: tuple[Case | None, Plan | None, bool] = (None, None, False)
        self._drawn_at, self._drawing = 0.0, SlicedTask(self)
        document.opened.connect(self._opened)
        document.edited.connect(self._edited)
        document.changed.connect(self._refresh)
        document.replacing_plan.connect(solver.finish)
        solver.progressed.connect(self._heard)
        solver.finished.connect(self._heard)
        self.panel.solve_asked.connect(self.solve)
        self.panel.stop_asked.connect(solver.stop)
        self.problems.chosen.connect(self._go_to)
        self.problems.mend_asked.connect(self._mend)

    def _lay_out(self) -> None:
        self.side_by_side = QSplitter(childrenCollapsible=False)
        self.side_by_side.addWidget(self.convergence)
        self.side_by_side.addWidget(self.problems)
        self.side_by_side.setSizes([440, 300])
        strip = QWidget()
        row = QHBoxLayout(strip)
        row.setContentsMargins(9, 2, 9, 0)
        row.setSpacing(10)
        row.addWidget(self.panel)
        row.addWidget(self.status_panel)
        row.addWidget(self.side_by_side, 1)
        self.addWidget(self.tabs)
        self.addWidget(strip)
        self.setStretchFactor(0, 1)
        self.setSizes([500, self.fontMetrics().height() * 11])

    @property
    def current_editor(self) -> Editor | None:
        page = self.tabs.currentWidget()
        return self.outages.current if page is self.outages else page if isinstance(page, Editor) else None

    def page_of(self, editor: Editor) -> QWidget:
        return self.outages if self.outages.isAncestorOf(editor) else editor

    def finish_typing(self) -> None:
        for editor in self.editors.values():
            editor.grid.finish_typing()

    def sound_case(self, or_late: bool = False) -> Case | None:
        """For a decision. `or_late`: a delay that is not yet accepted does not count as a fault."""
        self.finish_typing()
        case = self.document.case or (self.document.built.late_case if or_late else None)
        if case is None:
            dialogs.tell(self, "The case has faults", "Mend the faults in the list first, or undo the edit.")
        return case

    def solve(self) -> None:
        self.finish_typing()
        document = self.document
        if self.solver.running:
            return
        if document.built.late_case:
            self.held_up.emit()
        if document.case is None:
            document.said.emit("Mend the faults first.")
            self._go_to(self.problems.problems[0])
            return
        options = self.panel.options()
        warning = too_large(document.case) if options.method in ARC_METHODS else None
        if warning and not dialogs.ask(self, "A large case for the arc model", warning, ["Solve anyway"]):
            return
        self._solving, self._live = document.tables, Result(options)
        self.solver.start(document.case, options, document.revision.plan)
        self.tabs.setCurrentWidget(self.views)
        self._refresh()

    def show_cargo(self, cargo: str) -> None:
        self.tabs.setCurrentWidget(self.views)
        self.views.select_cargo(cargo)

    def focus_next_pane(self) -> None:
        """The way out of a table, in which Tab goes from cell to cell."""
        focused, page = QApplication.focusWidget(), self.tabs.currentWidget()
        if focused is self.tabs.tabBar():
            page.setFocus()
        elif focused and self.outages.closures.isAncestorOf(focused):
            self.outages.downtime.filter.setFocus()
        elif focused and page.isAncestorOf(focused):
            (self.panel.stop_button if self.solver.running else self.panel.solve_button).setFocus()
        else:
            self.tabs.tabBar().setFocus()

    def _heard(self, result: Result) -> None:
        self._live = result if self.solver.running or result.plan is None else None
        if result.plan is None:
            self._refresh()
        else:
            self.document.take(result, self._solving)
        if result.failure:
            logging.getLogger(__name__).error(result.failure)

    def _opened(self) -> None:
        self._live, self._named = None, self.document.tables
        self._draw(None, None, stale=False)
        self.tabs.setCurrentIndex(0 if self.document.revision.planned and self.document.case else 1)

    def _edited(self) -> None:
        self._case_problems = case_problems(self.document)
        if not self.solver.running:
            self._live = None
        if self.document.case:
            self._follow_renames()

    def _follow_renames(self) -> None:
        """The selection stays with a ship or cargo that has a new name."""
        selection, before, self._named = self.views.selection, self._named, self.document.tables

        def now(sheet: Sheet, name: str | None) -> str | None:
            ids = {row.id for row in before.rows(sheet) if row.name == name}
            return next((row.name for row in self._named.rows(sheet) if row.id in ids), name)

        selection.set(now(DEMAND, selection.cargo), now(FLEET, selection.ship))

    def _forget_absent(self) -> None:
        """Or a legend would go on naming what was renamed or removed while the case has a fault."""
        selection, names = self.views.selection, self.document.tables.names
        if selection.ship not in (None, *names(FLEET)) or selection.cargo not in (None, *names(DEMAND)):
            selection.set(None, None)

    def _refresh(self) -> None:
        document, running = self.document, self.solver.running
        revision, plan, result = document.revision, document.revision.plan, self._live or document.result
        vouched = running and not revision.stale  # the solver has just checked it
        verdict = check(document.case, plan) if document.case and plan and not vouched else None
        if document.case:
            self._draw(document.case, plan, revision.stale, verdict)
        else:  # the last sound case stays in view while its faults are mended
            self._draw(*self._drawn[:2], stale=True)
            self._forget_absent()
        self.views.why.show_faults(0 if document.case else len(document.built.faults))
        self.views.set_decisions_enabled(document.case is not None and not running)
        self.tabs.setTabText(0, "Plan (stale)" if revision.stale else "Plan")
        self.panel.set_running(running)
        currency = self._drawn[0].settings.currency if self._drawn[0] else ""
        self.status_panel.show_currency(currency)
        self.convergence.currency = currency
        if result:
            self.status_panel.show_result(
                result, running, outdated=running and not self._solving.plans_as(revision.tables)
            )
        elif document.case is None:
            self.status_panel.show_faults(len(document.built.faults))
        else:
            self.status_panel.show_plan(verdict, revision.stale)
        told = {cargo for problem in self._case_problems if problem.bar for cargo in problem.bar.cargoes}
        self.problems.show_problems([*self._case_problems, *plan_problems(document, verdict, running, told)])
        self.convergence.show_result(result)
        self.convergence.setVisible(result is not None)
        self.problems.setVisible(result is None or bool(self.problems.problems))
        self.refreshed.emit()

    def _draw(
        self, case: Case | None, plan: Plan | None, stale: bool, verdict: Verdict | None = None
    ) -> None:
        if case is self._drawn[0] and stale == self._drawn[2]:
            # Better plans can come faster than they are worth drawing; the next report catches up.
            hasty = self.solver.running and time.monotonic() - self._drawn_at < REDRAW_SECONDS
            if hasty or plan == self._drawn[1]:
                return
        self._drawn, self._drawn_at = (case, plan, stale), time.monotonic()
        self._drawing.start(self._drawing_steps(case, plan, stale, verdict))
        if not self.solver.running:
            self._drawing.finish()

    def _drawing_steps(
        self, case: Case | None, plan: Plan | None, stale: bool, verdict: Verdict | None
    ) -> Iterator[None]:
        """During a solve, the report, the check and the drawing each have a turn of the event loop."""
        if case and plan and verdict is None:
            verdict = check(case, plan)
            yield
        self.views.show_plan(case, plan, stale, verdict, self.document.tables)

    def _mend(self, problem: Problem) -> None:
        document, sites = self.document, len(self.document.tables.rows(SITES))
        if problem.bar:
            mends = {mend.text: mend for mend in problem.bar.mends}
            text = replace(problem.bar, mends=()).text + (
                "\n\nChoose the one that is true." * (len(mends) > 1)
            )
            if choice := dialogs.ask(self, "One cause bars many cargoes", text, list(mends)):
                document.edit(choice, apply_case(document.tables, mends[choice].case))
        elif create_unknown_sites(self, document):
            self.tabs.setCurrentWidget(self.lists[SITES])
            self.lists[SITES].go_to((sites, "latitude"))

    def _go_to(self, problem: Problem) -> None:
        cell = problem.cell
        if cell and (editor := self.editors.get(cell.sheet)):
            self.tabs.setCurrentWidget(self.page_of(editor))
            editor.go_to((cell.row, cell.column))
            mend_unknown_name(self, self.document, cell)
        elif problem.clash:
            self.tabs.setCurrentWidget(self.views)
            self.views.show_clash(problem.clash)
        elif problem.cargo:
            self.show_cargo(problem.cargo)
