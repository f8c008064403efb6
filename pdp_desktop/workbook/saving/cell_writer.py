"""Writing edited cells into the planner's sheets, in the units and formats those cells already use."""

import re
from collections.abc import Mapping
from datetime import datetime
from functools import partial

from pdp_desktop.spreadsheet import LAST_ROW, Note, Shown, address, corners, to_serial
from pdp_desktop.spreadsheet.readers import Sheets, attribute, element, storable, with_attribute
from pdp_desktop.spreadsheet.writers import (
    MOMENT,
    PackageEditor,
    SheetXml,
    Shift,
    Styles,
    column_formulas,
    extend,
    frames,
    outdated,
    overlap,
    places,
    references,
    rewrite_formulas,
    shift_rows,
    within,
)
from pdp_desktop.tables import NUMBER_KINDS, OwnCell, cell_text, shows_another_unit, unit_shown
from pdp_desktop.tables.layout import A, Kind, Unit
from pdp_desktop.workbook.saving.changed_cells import Edits, Write
from pdp_desktop.workbook.saving.converting import number_format
from pdp_desktop.workbook.saving.formula_columns import FormulaColumns


def _renamed(table: str, columns: Mapping[str, str | None], formula: str, _: str) -> str:
    return references.with_table(formula, table, columns)


class Patch:
    """Applies edits, given by sheet title, to a draft of the workbook that `sheets` was read from."""

    def __init__(self, editor: PackageEditor, sheets: Sheets, edits: Mapping[str, Edits]) -> None:
        self.editor, self.sheets, self.all_edits = editor, sheets, edits
        self.edits = {title: changes for title, changes in edits.items() if changes}
        self.tabs = {tab.title: tab for tab in sheets.tabs}
        self.styles = Styles(editor)
        self.notes: list[Note] = []
        self.losses: list[str] = []
        self._renamed: dict[str, dict[str, str | None]] = {}  # the columns of Excel tables, by table
        self._written = {title.casefold(): changes.cells for title, changes in self.edits.items()}

    def apply(self) -> None:
        if not self.edits:
            return
        opened = {title: self._open(title) for title in self.edits}
        filled_down = {
            title: FormulaColumns(opened[title], edits)
            for title, edits in self.edits.items()
            if edits.framing.frame and (edits.appended or edits.reused)
        }
        for title, edits in self.edits.items():
            self._overwrite(title, opened[title], edits)
        if any(self.sheets.grid(self.tabs[title]).formulas for title in self.all_edits):
            self._mark_outdated(opened)
        shifts = {
            title: self._shift(title, opened[title], edits)
            for title, edits in self.edits.items()
            if edits.removed or edits.appended or edits.reused
        }
        models = {title: self._model_row(opened[title], shift) for title, shift in shifts.items()}
        shift_rows(self.editor, shifts, opened)
        for title, shift in shifts.items():
            self._append(opened[title], self.edits[title], shift, models[title])
        for title, sheet in opened.items():
            self.editor.put(self.tabs[title].link.part, sheet.text())
        for title in self.edits:
            self._fit_frame(title, opened[title], shifts, filled_down.get(title))
        for table, columns in self._renamed.items():
            rewrite_formulas(self.editor, partial(_renamed, table, columns))
        self.styles.store()
        self.editor.recalculate_on_opening()

    def _open(self, title: str) -> SheetXml:
        return SheetXml(self.editor.text(self.tabs[title].link.part))

    def _fit_frame(
        self, title: str, sheet: SheetXml, shifts: Mapping[str, Shift], formulas: FormulaColumns | None
    ) -> None:
        edits, tab, shift = self.edits[title], self.tabs[title], shifts.get(title)
        if not (was := edits.framing.frame):
            return
        found = frames(self.editor, tab)  # as the rows now lie
        frame = next(frame for frame in found if frame.part == was.part)
        if formulas:
            formulas.fill(column_formulas(self.editor, frame), frame, shifts)
            self.editor.put(tab.link.part, sheet.text())
        _, left, bottom, _ = frame.area
        last = shift.first_new_row + shift.added - 1 if shift else edits.last_row
        gained = (bottom + 1, left, last, edits.framing.right)
        blocks = [*(other.whole for other in found if other is not frame and other.part), *sheet.merges()]
        # A table that already stops short of the records above a row of totals was meant to.
        short = was.totals and was.area[2] < edits.last_row
        if short or (frame.part and any(overlap(gained, block) for block in blocks)):
            last = bottom
        extend(self.editor, tab, frame, last, edits.framing.headings)

    def _overwrite(self, title: str, sheet: SheetXml, edits: Edits) -> None:
        sheet.unmerge(edits.unmerged)
        for row, column, match in sheet.formulas():
            block = attribute(match[1], "ref") or ""
            if ":" in block and any(within(corners(block), at) for at in edits.cells):
                self.losses.append(
                    f"the array formula in {title} {block} becomes plain values, since one is edited"
                )
                sheet.replace_formula(row, column, "")
                for at in places(corners(block)):
                    sheet.set_outdated(*at, False)
        cells = self._with_table_headings(title, edits)
        for (row, column), write in cells.items():
            formula = sheet.formula(row, column)
            value, style = self._stored(write, sheet.style(*(write.like or (row, column))))
            # A heading such as =Sites!A2 follows a renaming by itself.
            target = references.sole_cell(formula, title)
            other = self._written.get(target[0], {}).get(target[1]) if target else None
            follows = other is not None and isinstance(write.value, str) and other.value == write.value
            if formula and not follows and write.value is not None:
                self.notes.append(
                    Note(f"the edited value replaces the formula ={formula}", title, address(row, column))
                )
            sheet.put(row, column, value, style, formula if follows else "")
        for column, width in edits.widths.items():
            sheet.widen(column, width)

    def _with_table_headings(self, title: str, edits: Edits) -> dict[tuple[int, int], Write]:
        """An Excel table keeps a copy of its headings, which must match and may not be blank."""
        cells = dict(edits.cells)
        for link in self.editor.links(self.tabs[title].link.part):
            if link.kind != "table":
                continue
            text = old = self.editor.text(link.part)
            if attribute(text, "headerRowCount") == "0":
                continue
            top, left, _, _ = corners(attribute(text, "ref") or "A1")
            for column, match in reversed(list(enumerate(element("tableColumn").finditer(old), left))):
                if write := cells.get((top, column)):
                    name = str(write.value or f"Unused {address(top, column)}")
                    cells[top, column] = write._replace(value=name)
                    attributes = with_attribute(match[1], "name", storable(name))
                    text = text[: match.start(1)] + attributes + text[match.end(1) :]
                    renamed = self._renamed.setdefault(attribute(old, "displayName") or "", {})
                    renamed[attribute(match[1], "name") or ""] = name
            if text != old:
                self.editor.put(link.part, text)
        return cells

    def _mark_outdated(self, opened: dict[str, SheetXml]) -> None:
        """Only where the case itself is affected; elsewhere an old total reads better than none."""
        sheets = opened | {
            title: self._open(title)
            for title, tab in self.tabs.items()
            if title not in opened and re.search(rb"[<:]f[ >]", self.editor.read(tab.link.part))
        }
        edited = {title: edits.cells for title, edits in self.edits.items()}
        extended = {
            title: edits.last_row - len(edits.reused)
            for title, edits in self.edits.items()
            if edits.appended or edits.reused
        }
        found = outdated(sheets, edited, extended, self.editor.defined)
        notes = []
        for title, edits in self.all_edits.items():
            lines = set(edits.placement.rows.values()), set(edits.placement.columns.values())
            rows, columns = lines[:: -1 if edits.placement.transposed else 1]
            if ours := sorted(at for on, at in found if on == title and at[0] in rows and at[1] in columns):
                more = f" (and {len(ours) - 1} more like it)" if len(ours) > 1 else ""
                message = f"its formula uses an edited cell, so Excel may change it on opening{more}"
                notes.append(Note(message, title, address(*ours[0]), warning=True))
        for title, at in found if notes else ():
            opened.setdefault(title, sheets[title]).set_outdated(*at, True)
        self.notes += notes

    def _shift(self, title: str, sheet: SheetXml, edits: Edits) -> Shift:
        placement, grid = edits.placement, self.sheets.grid(self.tabs[title])
        top = placement.label_column if placement.transposed else placement.heading_row
        removed = sorted(row for row in edits.removed if sheet.is_empty(row))
        if len(removed) == edits.last_row - top and not edits.appended:
            removed = removed[:-1]  # an Excel table needs one row
        left, right = Shift.columns
        blocks = [*grid.merges, *(other.whole for other in edits.framing.others if other.part)]
        if frame := edits.framing.frame:  # what stands beside it stays where it is, if it can
            ours = [*edits.columns, frame.area[1], edits.framing.right]
            left, right = min(ours), max(ours)
            blocks += [frame.whole] if frame.totals else []
        cells = [*grid.formulas, *((row, column) for row, line in grid.rows.items() for column in line)]
        below = edits.last_row + 1, left, LAST_ROW, right
        pushes = any(within(below, at) for at in cells) or any(overlap(below, block) for block in blocks)
        return Shift(
            top, edits.last_row, removed, len(edits.appended), pushes, (left, right), len(edits.reused)
        )

    def _model_row(self, sheet: SheetXml, shift: Shift) -> dict[int, int]:
        """New rows look like the last one."""
        if shift.last_row <= shift.heading_row:
            return {}
        left, right = shift.columns
        return {
            at: sheet.style(shift.last_row, at) for at in sheet.cells(shift.last_row) if left <= at <= right
        }

    def _append(self, sheet: SheetXml, edits: Edits, shift: Shift, model: Mapping[int, int]) -> None:
        for row, writes in enumerate(edits.appended, shift.first_new_row):
            for column in {*model, *writes}:
                style = model[column] if column in model else sheet.style(row, column)
                value, style = self._stored(writes[column], style) if column in writes else (None, style)
                if value is not None or column in model:
                    sheet.put(row, column, value, style)

    def _stored_own(self, cell: OwnCell, shown: Shown, style: int) -> tuple[str | float | None, int]:
        value, wanted = cell.value, cell.shown
        kind, wanted_kind = ((s.date, s.time, s.percent) for s in (shown, wanted))
        if kind != wanted_kind or (shown == Shown() and wanted != shown):
            style = self.styles.with_format(style, number_format(wanted))
        return to_serial(value, self.editor.epoch) if isinstance(value, datetime) else value, style

    def _stored(self, write: Write, style: int) -> tuple[str | float | None, int]:
        """What to store, and its style, with another number format only where the old would mislead."""
        column, value = write.column, write.value
        formats = self.sheets.formats
        shown = formats[style] if style < len(formats) else Shown()
        dated = shown.date or shown.time
        if write.own and not isinstance(write.own.value, str):
            return self._stored_own(write.own, shown, style)
        if isinstance(value, datetime) and write.part:
            day, time = divmod(to_serial(value, self.editor.epoch), 1)
            if write.part == "date":
                return day, style if shown.date else self.styles.with_format(style, "yyyy-mm-dd")
            return time, style if shown.time and not shown.date else self.styles.with_format(style, "hh:mm")
        if isinstance(value, datetime):
            serial = to_serial(value, self.editor.epoch)
            return serial, style if shown.date and shown.time else self.styles.with_format(style, MOMENT)
        if column is A.cell and value in (True, None):
            return float(bool(value)), self.styles.with_format(
                style, "General"
            ) if dated or shown.percent else style
        if value is None:
            return "no" if column.kind is Kind.FLAG and not column.optional else None, style
        if not isinstance(value, float) or column.kind not in NUMBER_KINDS:
            text = cell_text(column, value)
            # As text, so that it does not turn into a formula when it is edited in Excel.
            return text, self.styles.with_format(style, "@") if text.startswith(tuple("=+-@")) else style
        if column.unit is Unit.PERCENT and (shown.percent or 0 < value <= 1):
            return value / 100, style if shown.percent else self.styles.with_format(style, "0.0#%")
        if column.unit is Unit.HOURS and shown.time and not shown.date:
            return value / 24, style if value < 24 else self.styles.with_format(style, "[h]:mm")
        if dated or shown.percent or shows_another_unit(column, shown):
            return value / write.factor, self.styles.with_format(style, "General")
        return value / (unit_shown(column, shown) or write.factor), style
