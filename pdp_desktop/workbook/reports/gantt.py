"""The Gantt sheet: a row for each ship, in coloured cells."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from openpyxl.styles import Alignment, Border
from openpyxl.worksheet.worksheet import Worksheet

from pdp_desktop.spreadsheet import address, letters
from pdp_desktop.spreadsheet.writers import formatting
from pdp_desktop.workbook.reading import OPENINGS
from solver.plan import Action
from solver.verdict import Verdict, Voyage

MOST_COLUMNS = 120
# Safe for colour-blind readers, and told apart in grey by the L or D of each label.
_COLOURS = {"Waiting": "E4E7EB", "Sailing": "A9D3EE", "Loading (L)": "E69F00", "Discharging (D)": "3FB596"}
_TOP = 4


def write_gantt(sheet: Worksheet, verdict: Verdict) -> None:
    sheet.sheet_view.showGridLines = False
    formatting.put(sheet, 1, 1, OPENINGS["Gantt"][0]).font = formatting.TITLE
    sheet.row_dimensions[1].height = 28
    sheet.column_dimensions["A"].width = max([22, *(min(40, len(v.ship) + 4) for v in verdict.voyages)])
    voyages = [voyage for voyage in verdict.voyages if voyage.calls or voyage.last_leg]
    spans = [span for voyage in voyages for span in _spans(voyage)]
    if not spans:
        formatting.put(sheet, 2, 1, "No ship sails in this plan.")
        return
    origin = datetime.combine(min(span[1] for span in spans), time())
    hours = (max(span[2] for span in spans) - origin) / timedelta(hours=1)
    step = next(
        (h for h in (1, 2, 3, 4, 6, 8, 12) if hours / h <= MOST_COLUMNS),
        24 * math.ceil(hours / 24 / MOST_COLUMNS),
    )
    slot = timedelta(hours=step)
    group = 24 // step if step <= 6 else 6  # columns under one date
    count = (int(hours / step) // group + 1) * group
    _axis(sheet, origin, slot, count, group)

    fills = {kind: formatting.fill(colour) for kind, colour in _COLOURS.items()}
    borders = Border(bottom=formatting.RULE), Border(bottom=formatting.RULE, left=formatting.RULE)
    ruled = Border(left=formatting.RULE)
    small, flush = formatting.font(10), Alignment(horizontal="left", vertical="center")
    for number, voyage in enumerate(voyages):
        # Two lines for a ship, so that the labels of neighbouring stops do not cover each other.
        row = _TOP + 1 + 2 * number
        formatting.put(sheet, row, 1, voyage.ship).font = formatting.BOLD
        labels: dict[tuple[int, int], str] = {}
        for index, (kind, start, end, label) in enumerate(_spans(voyage)):
            first = min(count - 1, round((start - origin) / slot))
            last = max(round((end - origin) / slot), first + bool(label))
            for line in (row, row + 1):
                for column in range(first, min(last, count)):
                    formatting.dress(sheet.cell(line, column + 2), fill=fills[kind])
            if label:
                at = row + index % 2, first + 2
                labels[at] = f"{labels[at]}, {label}" if at in labels else label
        for at, label in labels.items():
            formatting.dress(formatting.put(sheet, *at, label), font=small, alignment=flush)
        for column in range(-1, count):
            formatting.dress(sheet.cell(row + 1, column + 2), border=borders[column % group == 0])
            if column % group == 0:
                formatting.dress(sheet.cell(row, column + 2), border=ruled)
        sheet.row_dimensions[row].height = sheet.row_dimensions[row + 1].height = 17
    sheet.freeze_panes = address(_TOP + 1, 2)
    sheet.print_title_rows = f"1:{_TOP}"


def _axis(sheet: Worksheet, origin: datetime, slot: timedelta, count: int, group: int) -> None:
    formatting.put(sheet, 2, 1, f"One cell is {slot / timedelta(hours=1):g} h")
    for index, (kind, colour) in enumerate(_COLOURS.items()):
        sheet.cell(2, 2 + 11 * index).fill = formatting.fill(colour)
        formatting.put(sheet, 2, 3 + 11 * index, kind)
    formatting.put_heading(sheet, _TOP, 1, "Ship")
    for column in range(2, max(count, 44) + 2):
        sheet.column_dimensions[letters(column)].width = 2
    for column in range(0, count, group):
        formatting.put_heading(sheet, _TOP, column + 2, "")
        cell = sheet.cell(_TOP, column + 2, origin + column * slot)
        cell.number_format, cell.alignment = "d mmm", Alignment(horizontal="left")
        sheet.merge_cells(f"{address(_TOP, column + 2)}:{address(_TOP, column + group + 1)}")


def _spans(voyage: Voyage) -> Iterator[tuple[str, datetime, datetime, str]]:
    """Handling comes last, so that it shows wherever it shares a cell."""
    for leg in (*(call.leg for call in voyage.calls), voyage.last_leg):
        if leg:
            yield "Sailing", leg.departure, leg.arrival, ""
    for call in voyage.calls:
        yield "Waiting", call.leg.arrival, call.start, ""
    for call in voyage.calls:
        kind = "Loading (L)" if call.stop.action is Action.LOAD else "Discharging (D)"
        yield kind, call.start, call.end, f"{kind[0]} {call.stop.cargo}"
