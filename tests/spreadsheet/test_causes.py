"""Many faults with one cause are one line."""

import pytest

from pdp_desktop import api
from pdp_desktop.spreadsheet import WorkbookError
from tests.workbook.books import book, rows, saved

HEAD, CARGO, _ = rows()["Demand"]


def refusal(folder, cells, count=30, width=10):
    demand = [HEAD[:width], *([f"C{number}", *CARGO[1:width]] for number in range(count))]
    with pytest.raises(WorkbookError) as raised:
        api.read(saved(folder, book(cells, Demand=demand)))
    return str(raised.value).splitlines(), len(raised.value.faults)


def test_unknown_sites_are_one_line_that_names_each(tmp_path):
    cells = {f"Demand B{row}": "Mero" for row in range(2, 32)} | {"Demand C5": "Suape", "Fleet F2": "p 1"}
    assert refusal(tmp_path, cells) == (
        [
            'Fleet F2: 32 cells name 3 sites that are not in Sites: "p 1" (Fleet F2; did you mean "P1"?), '
            '"Mero" (Demand B2 and 29 more), "Suape" (Demand C5)'
        ],
        32,
    )


def test_long_lists_of_names_and_cells_are_cut_short(tmp_path):
    cells = {f"Demand B{row}": f"Field {row}" for row in range(2, 32)}
    lines, _ = refusal(tmp_path, cells | {f"Demand D{row}": -row for row in range(2, 32, 2)})
    assert lines[0].endswith('"Field 13" (Demand B13) and 18 more')
    assert lines[1].startswith("Demand D2: Volume is -2") and lines[1].endswith("D24, D26 and others)")


def test_a_column_of_blanks_hides_no_other_fault(tmp_path):
    cells = {f"Demand G{row}": None for row in range(2, 32)} | {"Demand G9": "long", "Demand J9": None}
    lines, faults = refusal(tmp_path, cells)
    assert ([line.split(":")[0] for line in lines], faults) == (["Demand G2", "Demand G9", "Demand J9"], 31)
    assert lines[0].endswith("(likewise 28 more cells: G3:G8, G10:G31)")


def test_a_few_faults_keep_a_line_each(tmp_path):
    assert len(refusal(tmp_path, {f"Demand D{row}": None for row in (2, 3, 4)})[0]) == 3


def test_a_missing_column_is_one_line(tmp_path):
    (line,), _ = refusal(tmp_path, {}, width=9)
    assert line.startswith('Demand: row 1 has no heading "Discharge hours"; add it, or set Discharge rate')
