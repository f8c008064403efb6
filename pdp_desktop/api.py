"""The public Python API: read a case, solve it, check a plan, and save. See docs/commands.md."""

# ruff: noqa: E402
from pdp_desktop.hidden_solver import require_our_solver

require_our_solver()

from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from pdp_desktop.hemmati import HemmatiError, is_hemmati, read_hemmati
from pdp_desktop.spreadsheet import Fault, Note, SaveError, Unknown, WorkbookError
from pdp_desktop.tables import Conventions, Doubt, Tables, apply_case, build_case, tables_from_case
from pdp_desktop.tables.layout import DEMAND, FLEET
from pdp_desktop.workbook.reading import Workbook, read_workbook
from solver.case import Cargo, Case, Closure, Downtime, Position, Settings, Ship, Site, SiteKind, Window
from solver.check import check
from solver.events import (
    BoundRaised,
    CutsAdded,
    Event,
    Notice,
    Phase,
    PhaseStarted,
    PlanFound,
    ShortfallProven,
)
from solver.options import ArcOptions, Method, Options
from solver.plan import Action, HeldStop, Plan, Route, Stop
from solver.planning import (
    Conflict,
    ConflictError,
    Deadline,
    Risk,
    RiskError,
    RollError,
    StopRisk,
    accept_delays,
    reasons_left_out,
    risk,
    roll,
)
from solver.record import Entry, Happening
from solver.result import Result, Sample, Status
from solver.timing import retime
from solver.verdict import Breach, Call, Cost, Docking, Leg, Rule, Verdict, Voyage

__all__ = [
    "Action",
    "ArcOptions",
    "BoundRaised",
    "Breach",
    "Call",
    "Cargo",
    "Case",
    "CaseFile",
    "Closure",
    "Conflict",
    "ConflictError",
    "Cost",
    "CutsAdded",
    "Deadline",
    "Docking",
    "Downtime",
    "Entry",
    "Event",
    "Fault",
    "Happening",
    "HeldStop",
    "HemmatiError",
    "Leg",
    "Method",
    "Note",
    "Notice",
    "Options",
    "Phase",
    "PhaseStarted",
    "Plan",
    "PlanFound",
    "Position",
    "Result",
    "Risk",
    "RiskError",
    "RollError",
    "Route",
    "Rule",
    "Sample",
    "SaveError",
    "Settings",
    "Ship",
    "ShortfallProven",
    "Site",
    "SiteKind",
    "Status",
    "Stop",
    "StopRisk",
    "Unknown",
    "Verdict",
    "Voyage",
    "Window",
    "WorkbookError",
    "accept_delays",
    "check",
    "read",
    "reasons_left_out",
    "retime",
    "risk",
    "roll",
    "save",
    "solve",
]

FileName = str | PathLike[str]


@dataclass(frozen=True)
class CaseFile:
    path: Path
    case: Case
    plan: Plan | None = None  # of the Plan sheet
    plan_faults: tuple[Fault, ...] = ()  # by row of that sheet
    notes: tuple[Note, ...] = ()  # what was skipped, converted or estimated
    workbook: Workbook | None = None  # None for a Hemmati instance
    tables: Tables | None = None  # the workbook's, with whatever was imported


def read(
    path: FileName,
    *,
    fleet: FileName | None = None,
    demand: FileName | None = None,
    merge: bool = False,
    date_order: str | None = None,
    decimal: str | None = None,
    accept_delays: bool = False,
    density: float | None = None,
) -> CaseFile:
    """Read a workbook or a Hemmati instance. Raises WorkbookError, with every fault, or HemmatiError."""
    path = Path(path)
    imports = [(sheet, Path(file)) for sheet, file in ((FLEET, fleet), (DEMAND, demand)) if file is not None]
    if is_hemmati(path):
        if imports:
            raise HemmatiError(f"{path.name}: a Hemmati instance cannot take another fleet or demand.")
        return CaseFile(path, read_hemmati(path))

    conventions = Conventions(date_order, decimal)
    workbook = read_workbook(path, conventions)
    if not imports:
        if workbook.case is None:
            if accept_delays and (late := build_case(workbook.tables, workbook.plan).late_case):
                return _with_delays_accepted(path, workbook, workbook.tables, late, workbook.notes)
            raise WorkbookError(workbook.faults)
        plan_faults, notes = tuple(workbook.plan_faults), tuple(workbook.notes)
        return CaseFile(path, workbook.case, workbook.plan, plan_faults, notes, workbook, workbook.tables)

    from pdp_desktop.workbook.reading import (
        import_sheet,  # pandas is slow to import
        preview_sheet,
    )

    # What was doubted in the workbook is judged again with the new lists.
    tables, notes = workbook.tables, tuple(note for note in workbook.notes if not isinstance(note, Doubt))
    faults: list[Fault] = []
    in_their_files: dict[tuple[object, ...], Note] = {}
    for sheet, file in imports:
        imported = import_sheet(
            tables, preview_sheet(file, sheet), merge=merge, conventions=conventions, density=density
        )
        tables, notes = imported.tables, (*notes, *imported.notes)
        faults += imported.faults
        for doubt in imported.doubts:
            in_their_files[doubt.sheet, doubt.row, doubt.column] = replace(doubt, title=file.name)
    built = build_case(tables, workbook.plan)
    if accept_delays and built.late_case:
        notes = (*notes, *in_their_files.values())
        return _with_delays_accepted(path, workbook, tables, built.late_case, notes)
    if faults or built.case is None:
        raise WorkbookError(faults or built.faults)
    judged = (in_their_files.get((note.sheet, note.row, note.column), note) for note in built.notes)
    notes = tuple(dict.fromkeys((*notes, *judged)))
    if workbook.plan_sheet is None:
        return CaseFile(path, built.case, None, (), notes, workbook, tables)
    planned = workbook.plan_sheet.retimed(built.case)
    notes = tuple(dict.fromkeys((*notes, *planned.notes)))
    return CaseFile(path, built.case, planned.plan, planned.faults_in(built.case), notes, workbook, tables)


def _with_delays_accepted(
    path: Path, workbook: Workbook, tables: Tables, late: Case, notes: tuple[Note, ...]
) -> CaseFile:
    case, plan = accept_delays(late, workbook.plan)
    tables = apply_case(tables, case, exact=True)
    notes = tuple(dict.fromkeys((*notes, *build_case(tables, plan).notes)))
    faults = workbook.plan_sheet.faults_in(case) if workbook.plan_sheet else ()
    return CaseFile(path, case, plan, faults, notes, workbook, tables)


def solve(
    case: Case,
    options: Options | None = None,
    start: Plan | None = None,
    on_event: Callable[[Event], None] | None = None,
) -> Result:
    """Solve in this process, from what is still valid of `start`. Raises ConflictError."""
    import solver.solve  # Numba and CBC are slow to import
    import solver.warm_up

    solver.warm_up.warm_up(solver.warm_up.PARTS)  # compiling must not use up the time limit
    return solver.solve.solve(case, options, start, on_event)


def save(
    path: FileName,
    case: Case,
    *,
    result: Result | None = None,
    plan: Plan | None = None,
    original: CaseFile | None = None,
    accept_losses: bool = False,
) -> tuple[str, ...]:
    """Write the case, with result sheets for a result or a plan. Returns notes; raises SaveError.

    With `original`, all else in that workbook is kept.
    """
    from pdp_desktop.workbook.saving import export_plan, save_workbook

    if case.tariffs:
        export_plan(Path(path), case, result or Result(plan=plan))
        return ()
    source = None
    if original is None or original.workbook is None or original.tables is None:
        tables = tables_from_case(case)
    else:
        source = original.workbook.source
        unchanged = case == original.case and case.record == original.case.record
        tables = original.tables if unchanged else apply_case(original.tables, case, exact=True)
    saved = save_workbook(Path(path), tables, source, result=result, plan=plan, accept_losses=accept_losses)
    return tuple(map(str, saved.notes))
