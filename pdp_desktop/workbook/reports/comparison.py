"""Two scenarios side by side, as a workbook of their own."""

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet.writers import MOMENT, MONEY, Field, formatting
from solver.money import money_heading
from solver.planning import Comparison, headline, what_changed

_CHANGE = "+#,##0.00;-#,##0.00;0.00"


def comparison_book(comparison: Comparison) -> Workbook:
    names = comparison.first.name, comparison.second.name
    book = formatting.empty_book()
    _costs(formatting.new_sheet(book, "Comparison", landscape=False), comparison)
    formatting.put_table(
        formatting.new_sheet(book, "Input changes"),
        [Field("Sheet"), Field("Row"), Field("Column"), *(Field(name, "General", 30) for name in names)],
        [(d.table, d.row, d.column, d.first, d.second) for d in comparison.inputs],
    )
    parts = (("Ship", formatting.TEXT), ("Load", MOMENT), ("Discharge", MOMENT))
    paired = [Field(f"{part}: {name}", form) for part, form in parts for name in names]
    formatting.put_table(
        formatting.new_sheet(book, "Cargo changes"),
        [Field("Cargo"), Field("Change"), *paired],
        [
            (
                c.cargo, c.outcome.value, c.first.ship, c.second.ship, c.first.load, c.second.load,
                c.first.discharge, c.second.discharge,
            )
            for c in comparison.cargoes
        ],
    )  # fmt: skip
    return book


def _costs(sheet: Worksheet, comparison: Comparison) -> None:
    names = comparison.first.name, comparison.second.name
    form = formatting.Form(sheet, "Comparison of two scenarios", (32, 22, 22, 18))
    for text in (headline(comparison), *what_changed(comparison)):
        form.sentence(text)
    form.section(money_heading("Cost", comparison.currency), *names, "Change")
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
