"""Two scenarios side by side, as a workbook of their own."""

from pathlib import Path

from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.workbook import look
from pdp_desktop.workbook.grafting import book_content
from pdp_desktop.workbook.look import MOMENT, MONEY, Field
from pdp_desktop.workbook.saving import write_new
from solver.compare import Comparison

_CHANGE = "+#,##0.00;-#,##0.00;0.00"


def export_comparison(path: Path | str, comparison: Comparison) -> None:
    """Raises `SaveError` as a save does."""
    names = comparison.first.name, comparison.second.name
    book = look.empty_book()
    _costs(look.new_sheet(book, "Comparison", landscape=False), comparison)
    look.put_table(
        look.new_sheet(book, "Input changes"),
        [Field("Sheet"), Field("Row"), Field("Column"), *(Field(name, "General", 30) for name in names)],
        [(d.table, d.row, d.column, d.first, d.second) for d in comparison.inputs],
    )
    parts = (("Ship", look.TEXT), ("Load", MOMENT), ("Discharge", MOMENT))
    paired = [Field(f"{part}: {name}", form) for part, form in parts for name in names]
    look.put_table(
        look.new_sheet(book, "Cargo changes"),
        [Field("Cargo"), Field("Change"), *paired],
        [
            (
                c.cargo, c.outcome.value, c.first.ship, c.second.ship, c.first.load, c.second.load,
                c.first.discharge, c.second.discharge,
            )
            for c in comparison.cargoes
        ],
    )  # fmt: skip
    write_new(Path(path), book_content(book))


def _costs(sheet: Worksheet, comparison: Comparison) -> None:
    names = comparison.first.name, comparison.second.name
    form = look.Form(sheet, "Comparison of two scenarios", (32, 22, 22, 18))
    form.section("Cost", *names, "Change")
    for line in comparison.costs:
        total = line is comparison.costs[-1]
        form.line(line.part, line.first, line.second, line.change, form=(MONEY, MONEY, _CHANGE), bold=total)
    form.section("Plan", *names)
    verdicts = comparison.first_verdict, comparison.second_verdict
    form.line("Cargoes", len(comparison.first.case.cargoes), len(comparison.second.case.cargoes))
    form.line("Left out", *(len(v.left_out) if v else "no plan" for v in verdicts))
    form.line("Mandatory left out", *(len(v.mandatory_left_out) if v else None for v in verdicts))
    form.line(
        "Ships used", *(sum(bool(voyage.calls) for voyage in v.voyages) if v else None for v in verdicts)
    )
    form.line("Rules broken", *(len(v.breaches) if v else None for v in verdicts))
