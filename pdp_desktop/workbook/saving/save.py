"""Saving: the edited cells and our own sheets change, and nothing else does."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import TranslatorError

from pdp_desktop.spreadsheet import (
    ChangedOnDisk,
    Note,
    SaveError,
    WorkbookError,
    WouldLose,
    another_name,
    same_file,
    write_atomically,
)
from pdp_desktop.spreadsheet.readers import Package, Sheets
from pdp_desktop.spreadsheet.writers import PackageEditor, book_content
from pdp_desktop.tables import Conventions, Tables, build_case
from pdp_desktop.tables.layout import PLAN
from pdp_desktop.workbook.reading import read_tables
from pdp_desktop.workbook.reports import comparison_book, result_book, template_book
from pdp_desktop.workbook.saving.converting import converted
from pdp_desktop.workbook.saving.own_sheets import holds_a_stop, put_record, put_results, put_scenarios
from pdp_desktop.workbook.saving.round_trip import Mismatch, rewrite
from pdp_desktop.workbook.saving.stamping import stamp, stamp_settings
from pdp_desktop.workbook.scenario_sheet import TITLE, Scenario, read_scenarios
from pdp_desktop.workbook.source import Source, changed_on_disk
from pdp_desktop.workbook.versions import HOLDS, version_needed
from solver.case import Case
from solver.plan import Plan
from solver.planning import Comparison
from solver.result import Result

_MACROS = "an .xlsx file cannot hold the macros; an .xlsm file keeps them"
_UNPATCHABLE = (
    ValueError,
    LookupError,
    ParseError,
    ExpatError,
    TokenizerError,
    TranslatorError,
    WorkbookError,
)


@dataclass(frozen=True)
class Saved:
    source: Source  # for the next save
    notes: tuple[Note, ...]

    @property
    def tables(self) -> Tables:
        """The same cells, with their new places in the file."""
        return self.source.tables


def save_workbook(
    path: Path | str,
    tables: Tables,
    source: Source | None = None,
    *,
    result: Result | None = None,
    plan: Plan | None = None,
    scenarios: Sequence[Scenario] | None = None,
    overwrite: bool = False,
    accept_losses: bool = False,
) -> Saved:
    """Write `tables` into a copy of `source`, or into a new workbook.

    Give `result` only if it is of these very tables; for a plan that is stale, edited or rolled forward,
    give `plan`. With neither, old result sheets stay, marked stale if the case has changed. With
    `scenarios` None, the stored ones stay.
    """
    path = Path(path)
    _check_suffix(path)
    source, on_converting = converted(source, path)
    if source and not overwrite and same_file(path, source.path):
        _check_unchanged(path, source)
    plan = plan or (result.plan if result else None)
    try:
        base = source or _blank()
        content, tables, notes, losses = _edited(path, tables, base, result, plan, scenarios)
    except _UNPATCHABLE as error:
        if source is None:
            if not isinstance(error, Mismatch | WorkbookError):
                raise
            raise SaveError(f"{path.name} was not saved: {error}.", path, another_name(path)) from error
        if scenarios is None:
            scenarios = _stored_scenarios(Sheets(Package(source.content, source.path.name)))
        try:
            base = _blank()
            content, tables, notes, _ = _edited(path, tables, base, result, plan, scenarios)
        except (Mismatch, WorkbookError) as again:
            raise SaveError(f"{path.name} was not saved: {again}.", path, another_name(path)) from again
        losses = [
            f"the changes cannot be put safely into this workbook ({error}), so the new file holds the case "
            "and its results alone, without your own sheets, columns and formats"
        ]
    if losses and not accept_losses:
        raise WouldLose(losses, path, another_name(path, suffix=".xlsm" if _MACROS in losses else None))
    write_atomically(path, content)
    notes += [Note(loss, warning=True) for loss in losses]
    return Saved(Source(path.absolute(), content, tables, base.conventions), (*on_converting, *notes))


def write_template(path: Path | str) -> None:
    write_new(Path(path), book_content(template_book()))


def export_plan(path: Path | str, case: Case, result: Result) -> None:
    """The result sheets alone, for a case that no workbook can hold."""
    write_new(Path(path), book_content(result_book(case, result.plan or Plan(), result, {})))


def export_comparison(path: Path | str, comparison: Comparison) -> None:
    write_new(Path(path), book_content(comparison_book(comparison)))


def write_new(path: Path, content: bytes) -> None:
    _check_suffix(path)
    editor = PackageEditor(content, path.name)
    _finish(editor, path)
    stamp(editor, 1, ())
    write_atomically(path, editor.content())


def _check_unchanged(path: Path, source: Source) -> None:
    try:
        changed = changed_on_disk(source)
    except OSError as error:
        message = (
            f"{path.name} cannot be read just now ({error.strerror}), so it may hold changes that saving "
            "would overwrite. Try again, or save under another name."
        )
        folder = None if os.path.isdir(path.parent) else Path.home()
        raise SaveError(message, path, another_name(path, folder)) from error
    if changed:
        message = (
            f"{path.name} has changed on disk since it was opened. Reload it, or save under another name."
        )
        raise ChangedOnDisk(message, path, another_name(path))


def _check_suffix(path: Path) -> None:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        suggestion = path.parent / f"{path.stem or 'case'}.xlsx"
        raise SaveError(f"{path} is not a workbook's name; it must end in .xlsx or .xlsm.", path, suggestion)


@cache
def _blank() -> Source:
    content = book_content(template_book(spans=False))
    found = read_tables(Sheets(Package(content, "the template")), Conventions(), None, frozenset())
    return Source(Path("template.xlsx"), content, found.tables, Conventions())


def _edited(
    path: Path,
    tables: Tables,
    source: Source,
    result: Result | None,
    plan: Plan | None,
    scenarios: Sequence[Scenario] | None,
) -> tuple[bytes, Tables, list[Note], list[str]]:
    if "purl.oclc.org" in Package(source.content, path.name).root.tag:
        raise Mismatch("it is in the Strict Open XML format")
    rewritten = rewrite(source.content, path.name, source.tables, tables, source.conventions)
    editor, notes = PackageEditor(rewritten.content, path.name), rewritten.notes
    case = build_case(tables, plan).case
    if plan and not case:
        notes.append(Note("the plan is not saved while the case has faults", PLAN.name, warning=True))
    sheets, namesakes = Sheets(Package(rewritten.content, path.name)), source.tables.namesakes
    kept = _stored_scenarios(sheets) if scenarios is None else scenarios
    version = version_needed([(tables, plan if case else None), *((s.tables, s.plan) for s in kept)])
    moved_on = tables.record != source.tables.record
    erased = put_results(editor, sheets, case, plan, result, version, HOLDS not in namesakes, moved_on)
    unrecorded = put_record(editor, sheets, tables.record) if moved_on else []
    if erased is not None:
        namesakes -= {HOLDS}
    elif HOLDS not in namesakes and holds_a_stop(sheets):
        version = 2
    stamp(editor, version, namesakes)
    stamp_settings(editor, sheets, rewritten.tables, version)
    if scenarios is not None:
        put_scenarios(editor, scenarios)
    losses = [*rewritten.losses, *(erased or ()), *unrecorded, *_finish(editor, path)]
    saved = rewritten.tables
    return (
        editor.content(),
        saved if saved.namesakes == namesakes else replace(saved, namesakes=namesakes),
        notes,
        losses,
    )


def _stored_scenarios(sheets: Sheets) -> list[Scenario]:
    return [s for tab in sheets.tabs if tab.title == TITLE for s in read_scenarios(sheets.grid(tab))[0]]


def _finish(editor: PackageEditor, path: Path) -> list[str]:
    losses = []
    macros = path.suffix.lower() == ".xlsm"
    if not macros and editor.part_of("vbaProject"):
        losses.append(_MACROS)
    editor.allow_macros(macros)
    if any(link.kind == "origin" for link in editor.links("")):
        losses.append("any change ends the workbook's digital signature")
        editor.unlink("", ("origin",))
    return losses
