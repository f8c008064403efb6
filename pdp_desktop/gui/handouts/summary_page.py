"""The Summary sheet as a text to print, so that the paper says what the workbook says."""

from datetime import datetime
from html import escape
from typing import Any

from solver.case import Case
from solver.result import Result
from solver.verdict import Verdict


def summary_html(case: Case, verdict: Verdict, result: Result | None, stale: bool) -> str:
    from pdp_desktop.workbook.reports import summary_sheet  # openpyxl is slow to import

    sheet = summary_sheet(case, verdict, result, stale)
    sentences = {block.min_row for block in sheet.merged_cells.ranges}
    rows = []
    for cells in sheet.iter_rows(min_row=2):
        first = cells[0]
        if first.row in sentences:
            rows.append(f'<tr><td colspan="{len(cells)}">{_text(first)}</td></tr>')
        elif first.value is not None:
            fill = ' bgcolor="#dde3ea"' if first.fill.fill_type else ""
            sides = ("left", *["right"] * (len(cells) - 1))
            row = (f'<td align="{side}">{_text(cell)}</td>' for cell, side in zip(cells, sides, strict=True))
            rows.append(f"<tr{fill}>{''.join(row)}</tr>")
    return f'<table width="62%" cellspacing="0" cellpadding="1">{"".join(rows)}</table>'


def _text(cell: Any) -> str:
    value, form = cell.value, cell.number_format
    decimals = form.partition(".")[2].count("0")
    if isinstance(value, datetime):
        text = f"{value:%Y-%m-%d %H:%M}"
    elif isinstance(value, float | int):
        text = f"{value * 100:.{decimals}f} %" if form.endswith("%") else f"{value:,.{decimals}f}"
    else:
        text = escape(value or "")
    return f"<b>{text}</b>" if cell.font.b else text
