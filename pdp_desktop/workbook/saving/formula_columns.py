"""The planner's formula columns in an Excel table or a filter, which new rows get as they would in Excel."""

import re
from collections.abc import Mapping
from contextlib import suppress

from openpyxl.formula.tokenizer import TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError

from pdp_desktop.spreadsheet import address
from pdp_desktop.spreadsheet.readers import escaped
from pdp_desktop.spreadsheet.writers import Frame, SheetXml, Shift, references
from pdp_desktop.workbook.saving.changed_cells import Edits


def _copied(formula: str, source: int, row: int) -> str:
    return Translator(f"={formula}", f"A{source}").translate_formula(f"A{row}")[1:]


class FormulaColumns:
    def __init__(self, sheet: SheetXml, edits: Edits) -> None:
        """Before any row is emptied. Only Excel declares such a column; elsewhere the last rows show it."""
        assert edits.framing.frame is not None
        self.sheet, self.edits = sheet, edits
        top, left, _, right = edits.framing.frame.area
        self.last = edits.last_row - len(edits.reused)
        self.seen: dict[int, str] = {}
        above = max(self.last - 1, top + 1)
        for column in range(left, right + 1) if self.last > top else ():
            if (formula := sheet.formula(self.last, column)) and sheet.formula(above, column):
                with suppress(TokenizerError, TranslatorError):
                    if _copied(sheet.formula(above, column), above, self.last) == formula:
                        self.seen[column] = formula

    def fill(
        self, declared: Mapping[int, tuple[str, bool]], frame: Frame, shifts: Mapping[str, Shift]
    ) -> None:
        """After the rows have moved. A column of the case holds the case's values instead."""
        title = self.edits.placement.title
        shift = shifts[title]
        rows = range(shift.first_new_row - shift.reused, shift.first_new_row + shift.added)
        by_title = {name.casefold(): moved for name, moved in shifts.items()}

        def fixed_rows(sheet: str, area: str) -> str:
            if (moved := by_title.get(sheet)) is None:
                return area
            if not re.search(r"(?<![$\d])\d", area):
                return moved.area(area, lenient=True) or area
            return re.sub(r"\$(\d+)", lambda match: f"${moved.landing(int(match[1]))}", area)

        for column in {*self.seen, *declared} - set(self.edits.columns):
            if column in declared:
                (formula, array), source = declared[column], frame.area[0] + frame.headed
            else:
                formula = references.rewritten(self.seen[column], title, fixed_rows)
                array, source = False, self.last
            for row in rows:
                if not self.sheet.cells(row).get(column, ("", ""))[1]:
                    text = _copied(formula, source, row) if re.search(r"[A-Z]\d|\d:\d", formula) else formula
                    self.sheet.put(row, column, None, self.sheet.style(row, column), text)
                    if array:
                        markup = f'<f t="array" ref="{address(row, column)}">{escaped(text)}</f>'
                        self.sheet.replace_formula(row, column, markup)
