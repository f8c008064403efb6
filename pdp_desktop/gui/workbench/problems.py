"""The list of faults, broken rules, warnings and notes. It follows each edit, and a click goes there."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QListWidgetItem, QVBoxLayout, QWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.widgets.actions import action, button
from pdp_desktop.gui.widgets.labels import count, label, text_list
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.new_case import unknown_sites
from pdp_desktop.spreadsheet import Fault, by_cause
from pdp_desktop.tables import explained
from pdp_desktop.tables.layout import (
    CF,
    CLOSURES,
    DEMAND,
    DISTANCES,
    DOWNTIME,
    DP,
    FLEET,
    PLAN,
    SETTINGS,
    SITES,
    A,
)
from solver.case import Case
from solver.plan import Action, Plan
from solver.planning import CommonBar, common_bars, impossible_cargoes, overbooked_sites
from solver.verdict import Breach, Rule, Verdict
from solver.wording import moment_text

MOST_SHOWN = 300
MATRIX_OF = {Rule.A: A, Rule.CF: CF, Rule.DP: DP}
CARGO_CELL = {
    Rule.PIN: "pinned_ship",
    Rule.BAR: "barred_ships",
    Rule.ON_BOARD: "on_board_of",
    Rule.BUFFER: "buffer",
}
SHIP_CELL = {
    Rule.FROZEN: "frozen_stops",
    Rule.OUT_OF_SERVICE: "out_of_service",
    Rule.AVAILABILITY: "available_until",
    Rule.CAPACITY: "capacity",
}


class Severity(Enum):
    FAULT = ("fault", "×", Shade.ALARM)
    BREACH = ("broken rule", "≠", Shade.ALARM)
    WARNING = ("warning", "!", Shade.CAUTION)
    NOTE = ("note", "i", Shade.MUTED)


@dataclass(frozen=True)
class Problem:
    severity: Severity
    text: str
    cell: Fault | None = None  # where a click goes
    cargo: str | None = None  # or else, the cargo that it selects in the plan
    clash: Breach | None = None  # or the place on the site Gantt
    cells: tuple[Fault, ...] = ()  # of many with one cause, to which further clicks go in turn
    sites_to_create: int = 0
    bar: CommonBar | None = field(default=None, compare=False)


def case_problems(document: Document) -> list[Problem]:
    """Those that depend on the cells alone."""
    found = []
    for cause in by_cause(document.built.faults):
        first = cause.faults[0]
        unlisted = (
            first.unknown.sheet == SITES.name
            if first.unknown
            else (first.sheet, first.row) == (SITES.name, None)
        )
        sites = len(unknown_sites(document.tables)) if unlisted else 0
        found.append(Problem(Severity.FAULT, cause.text, first, cells=cause.faults, sites_to_create=sites))
    if case := document.case:
        told, impossible = explained(document.built.notes), impossible_cargoes(case)
        rows = {name: row for row, name in enumerate(case.cargo)}
        for bar in common_bars(case) if len(impossible) > 1 else ():
            if bar.mends or not told.issuperset(bar.cargoes):
                cells = tuple(Fault("", DEMAND.name, row=rows[name]) for name in bar.cargoes)
                found.append(Problem(Severity.WARNING, bar.text, cells[0], cells=cells, bar=bar))
                told.update(bar.cargoes)
        for name, reason in impossible.items():
            if name in told:
                continue
            cell = Fault("", DEMAND.name, row=rows[name])
            found.append(Problem(Severity.WARNING, reason.replace("carry it", f"carry {name}", 1), cell))
        for overbooked in overbooked_sites(case):
            cell = Fault("", SITES.name, row=list(case.site).index(overbooked.site), column="berths")
            found.append(Problem(Severity.WARNING, overbooked.message, cell))
    for note in (*document.revision.import_notes, *document.notes, *document.built.notes):
        if note.sheet == PLAN.name and document.revision.planned is not document.as_opened.planned:
            continue
        severity = Severity.WARNING if note.warning else Severity.NOTE
        found.append(
            Problem(severity, str(note), note if note in document.built.notes else _moved(document, note))
        )
    return found


def plan_problems(
    document: Document, verdict: Verdict | None, solving: bool, told: Collection[str] = ()
) -> Iterator[Problem]:
    """`told` are the cargoes that have a line in common already."""
    case, plan = document.case, document.revision.plan
    as_read = document.revision == document.as_opened and document.plan_faults
    clashes = [breach for breach in verdict.breaches if breach.rule is Rule.BERTHS] if verdict else []
    for fault in document.plan_faults if as_read else ():
        clash = next((breach for breach in clashes if breach.message in fault.message), None)
        yield Problem(Severity.BREACH, str(fault), clash=clash)
    if case is None or plan is None or verdict is None:
        return
    for breach in () if as_read else verdict.breaches:
        if breach.rule is Rule.BERTHS:
            yield Problem(Severity.BREACH, breach.message, clash=breach)
        else:
            yield Problem(Severity.BREACH, breach.message, _cell(case, plan, verdict, breach), breach.cargo)
    for name in () if solving else (name for name in verdict.mandatory_left_out if name not in told):
        yield Problem(
            Severity.WARNING, f"{name} is not in the plan. Click to see why, and the repairs.", cargo=name
        )


def _moved(document: Document, note: Fault) -> Fault | None:
    """A note on the file as it was read, in the row where that record is now."""
    if not isinstance(note.row, int) or note.sheet not in document.tables.lists:
        return note
    then, now = (revision.tables.lists[note.sheet] for revision in (document.as_opened, document.revision))
    ids = [row.id for row in then[note.row : note.row + 1]]
    return next((replace(note, row=index) for index, row in enumerate(now) if row.id in ids), None)


def _closed_cell(case: Case, verdict: Verdict, breach: Breach) -> Fault:
    """The cell that says no, which may be the opposite direction's."""
    voyage = next(voyage for voyage in verdict.voyages if voyage.ship == breach.ship)
    legs = filter(
        None, (*(call.leg for call in voyage.calls), *(d.leg for d in voyage.dockings), voyage.last_leg)
    )
    for leg in legs:
        if breach.message.endswith(f"from {leg.origin} to {leg.destination}"):
            for way in ((leg.origin, leg.destination), (leg.destination, leg.origin)):
                if case.distances.get(way) == math.inf:
                    return Fault("", DISTANCES.name, row=str(way[0]), column=str(way[1]))
    return Fault("", DISTANCES.name)


def _outage_cell(case: Case, breach: Breach) -> Fault:
    """The closure or downtime whose time the message gives."""
    if breach.rule is Rule.CLOSURE:
        rows = (
            row
            for row, closure in enumerate(case.closures)
            if closure.site == breach.site and f"until {moment_text(closure.ends)}" in breach.message
        )
        return Fault("", CLOSURES.name, row=next(rows, None), column="ends")
    rows = (
        row
        for row, downtime in enumerate(case.downtimes)
        if downtime.ship == breach.ship and f"on {moment_text(downtime.begins)}" in breach.message
    )
    return Fault("", DOWNTIME.name, row=next(rows, None), column="begins")


def _cell(case: Case, plan: Plan, verdict: Verdict, breach: Breach) -> Fault | None:
    if breach.rule is Rule.CLOSED_LEG:
        return _closed_cell(case, verdict, breach)
    if breach.rule in (Rule.CLOSURE, Rule.DOWNTIME):
        return _outage_cell(case, breach)
    if breach.rule in MATRIX_OF:
        return Fault("", MATRIX_OF[breach.rule].name, row=breach.ship, column=breach.site)
    if breach.rule in SHIP_CELL:
        return Fault("", FLEET.name, row=list(case.ship).index(breach.ship), column=SHIP_CELL[breach.rule])
    if breach.cargo is None or breach.cargo not in case.cargo:
        return None
    if breach.rule is Rule.BUFFER and case.cargo[breach.cargo].buffer is None:
        return Fault("", SETTINGS.name, row="buffer")
    key = CARGO_CELL.get(breach.rule)
    if breach.rule is Rule.WINDOW and breach.stop_index is not None:
        loading = plan.stops_of(breach.ship)[breach.stop_index].action == Action.LOAD
        key = "load_until" if loading else "discharge_until"
    return Fault("", DEMAND.name, row=list(case.cargo).index(breach.cargo), column=key)


class ProblemList(QWidget):
    chosen = Signal(object)  # Problem
    mend_asked = Signal(object)  # Problem

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.summary = label("No problems", "strong", wrap=True)
        self.mend_button = button("", self._mend)
        self.mend_button.hide()
        self._visited = (-1, 0)  # the line last chosen, and which of its cells
        self.list = text_list("Problems")
        self.list.setIconSize(QSize(15, 15))
        self.list.itemClicked.connect(self._choose)
        # Not itemActivated: on some desktops it follows each click, which would skip every other cell.
        for key in ("Return", "Enter"):
            self.list.addAction(go := action(self.list, "Go there", self._choose, key))
            go.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        self.list.currentRowChanged.connect(self._offer)
        self.setFocusProxy(self.list)
        self.setMinimumWidth(220)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        head = QHBoxLayout()
        head.addWidget(self.summary, 1)
        head.addWidget(self.mend_button)
        column.addLayout(head)
        column.addWidget(self.list, 1)

    def show_problems(self, problems: list[Problem]) -> None:
        unique = {problem.text: problem for problem in problems}  # a bar is broken again at each stop
        problems = sorted(unique.values(), key=lambda problem: list(Severity).index(problem.severity))
        same, self.problems = problems == self.problems, problems  # a mend is of the case as it stands
        if same:
            return
        self._visited = (-1, 0)
        totals = {
            severity: sum(problem.severity is severity for problem in problems) for severity in Severity
        }
        totals[Severity.FAULT] = sum(len(p.cells) or 1 for p in problems if p.severity is Severity.FAULT)
        summary = ", ".join(count(total, severity.value[0]) for severity, total in totals.items() if total)
        if len(problems) > MOST_SHOWN:
            summary += f" (the first {MOST_SHOWN} are listed)"
        self.summary.setText(summary or "No problems")
        self.list.clear()
        for problem in problems[:MOST_SHOWN]:
            item = QListWidgetItem(problem.text, self.list)
            item.setToolTip("Each click, or Enter, goes to the next cell." if len(problem.cells) > 1 else "")
        self._offer()
        self._show_badges()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._show_badges()

    def _show_badges(self) -> None:
        shown = self.problems[:MOST_SHOWN]
        icons = {severity: self._badge(severity) for severity in {problem.severity for problem in shown}}
        for row, problem in enumerate(shown):
            self.list.item(row).setIcon(icons[problem.severity])

    def _choose(self) -> None:
        if (line := self.list.currentRow()) < 0:
            return
        problem, (last, turn) = self.problems[line], self._visited
        turn = (turn + 1) % len(problem.cells) if line == last and problem.cells else 0
        self._visited = line, turn
        self.chosen.emit(replace(problem, cell=problem.cells[turn]) if turn else problem)

    def _mendable(self) -> Problem | None:
        """The current line if a mend is known for it, or else the first such."""
        current = self.problems[max(0, self.list.currentRow()) :][:1]
        return next(
            (p for p in (*current, *self.problems) if p.sites_to_create or (p.bar and p.bar.mends)), None
        )

    def _offer(self) -> None:
        problem = self._mendable()
        self.mend_button.setVisible(problem is not None)
        if problem:
            sites = problem.sites_to_create
            self.mend_button.setText(f"Create {count(sites, 'site')}…" if sites else "Mend…")

    def _mend(self) -> None:
        if problem := self._mendable():
            self.mend_asked.emit(problem)

    def _badge(self, severity: Severity) -> QIcon:
        _, symbol, shade = severity.value
        picture = QPixmap(48, 48)
        picture.fill(Qt.GlobalColor.transparent)
        font = self.font()
        font.setPixelSize(36)
        font.setBold(True)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(shade.colour)
            painter.drawEllipse(picture.rect())
            painter.setFont(font)
            painter.setPen(Shade.SHEET.colour)
            painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, symbol)
        return QIcon(picture)
