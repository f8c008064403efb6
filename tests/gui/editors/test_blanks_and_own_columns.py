"""Derived cells, the planner's own columns, and many faults with one cause, in the window."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from pdp_desktop.gui.document import Revision
from pdp_desktop.gui.views.common.checked_plan import Visit
from pdp_desktop.gui.views.common.phrases import visit_lines
from pdp_desktop.tables.layout import DEMAND, EVERY_SETTING, FLEET, SITES
from tests.gui.planner import press_button
from tests.solver.planning.why.test_bars import without_dp
from tests.tables.test_derived import RATES, SHORT
from tests.workbook.books import BEST, opened, rows
from tests.workbook.saving.test_own_columns import OWN


def start(planner, workbook, plan=None):
    planner.document.open(Revision.of(workbook.tables, plan, ()), "Test", workbook.source)


def headings(planner, sheet):
    return [column.name for column in planner.bench.editors[sheet].cells.columns]


def test_a_planner_who_needs_none_of_it_sees_none(small):
    settings = small.tab("Settings")
    listed = [column.name for row, column in enumerate(EVERY_SETTING) if not settings.grid.isRowHidden(row)]
    assert "Load rate" not in listed and "Pump rate" not in headings(small, "Sites")
    assert not small.bench.problems.mend_button.isVisible()
    small.click("Demand", "C1", "load_hours")
    small.keys("Del")
    assert "Pump rate" in headings(small, "Sites")
    small.enter("Settings", "load_rate", None, "8000")
    assert small.document.case.cargoes[0].load_hours == 5


def test_a_derived_cell_is_marked_follows_its_source_and_can_be_overruled(planner, tmp_path):
    start(planner, opened(tmp_path, Demand=SHORT, Settings=RATES))
    cells, index = planner.bench.editors["Demand"].cells, planner.click("Demand", "C1", "load_hours")

    def seen():
        style = cells.style(index.row(), index.column())
        return style.text, style.italic

    assert seen() == ("5", True)
    assert "40,000 m³ at 10,000 m³/h (Load rate in Settings), plus 1 h" in index.data(
        Qt.ItemDataRole.ToolTipRole
    )
    planner.keys("F2")
    planner.type("")
    planner.enter("Sites", "P1", "pump_rate", "5000")
    assert seen() == ("9", True)
    planner.enter("Demand", "C1", "load_hours", "9")
    assert seen() == ("9", False)


def test_own_columns_are_edited_as_their_type_and_leave_the_plan_fresh(planner, tmp_path):
    start(planner, opened(tmp_path, OWN | {"Demand N3": None}), BEST)
    for heading, text in {"Grade": "012", "Sulphur": "1.5%", "Nominated": "2026-12-05"}.items():
        planner.enter("Demand", "C2", f"own:{heading}", text)
    planner.click("Demand", "C2", "own:Barrels")
    planner.keys("Del")
    planner.enter("Settings", "currency", None, "R$")
    own = planner.document.tables.rows(DEMAND)[1].own
    assert [cell.value for cell in own.values()][:3] == ["012", 0.015, datetime(2026, 12, 5)]
    assert own["Barrels"].computed and planner.document.modified and not planner.document.revision.stale
    assert planner.bench.status_panel.captions["Cost"].text() == "Cost (R$)"

    editor = planner.tab("Demand")
    editor.grid.sortByColumn(headings(planner, "Demand").index("Grade"), Qt.SortOrder.AscendingOrder)
    assert editor.cells.text(0, 0) == "C2"
    editor.filter.setText("tupi")
    assert (editor.cells.rowCount(), editor.cells.text(0, 0)) == (1, "C1")
    planner.document.undo_stack.setIndex(0)
    assert not planner.document.modified


def test_one_line_reaches_each_cell_and_creates_the_sites(planner, tmp_path):
    head, cargo, _ = rows()["Demand"]
    demand = [head, ["C1", "Mero", "Tebar", *cargo[3:]], ["C2", "mero", "T.", *cargo[3:]]]
    start(planner, opened(tmp_path, Demand=demand))
    grid, reached = planner.bench.editors["Demand"].grid, []
    for _ in range(5):
        planner.click_problem("Demand B2: 4 cells name 3 sites")
        reached.append((grid.currentIndex().row(), grid.currentIndex().column()))
    assert reached == [(0, 1), (0, 2), (1, 1), (1, 2), (0, 1)] and len(planner.problems()) == 1

    def create(dialog):
        dialog.findChildren(QComboBox)[2].setCurrentText("The same as T")
        press_button(dialog, "Create")

    planner.will_answer(create)
    press_button(planner.bench.problems, "Create 3 sites")
    tables = planner.document.tables
    assert [(row.name, row.get("kind")) for row in tables.rows(SITES)[3:]] == [
        ("Mero", "platform"),
        ("Tebar", "terminal"),
    ]
    assert tables.rows(DEMAND)[1].get("terminal") == "T"
    (fault,) = planner.document.built.faults
    assert "Mero has no coordinates" in fault.message
    assert tables.rows(SITES)[4].get("latitude") < 0 and tables.rows(SITES)[4].own["Proposed position"].text


def test_dp_unticked_everywhere_is_one_line_and_one_repair(planner):
    planner.start_with(without_dp())
    (line,) = planner.problems()
    assert line.startswith("No ship can carry 2 cargoes") and line.endswith("tick DP for every ship.")
    planner.will_answer("Tick DP for P1 and P2")
    press_button(planner.bench.problems, "Mend")
    assert planner.problems() == [] and planner.document.case.site["P2"].dp
    planner.keys("Ctrl+Z")
    assert planner.problems() == [line]


def test_tooltips_show_own_columns_cut_to_fit(planner, tmp_path):
    notes = {f"Fleet {letter}{row}": letter * 200 for letter in "HIJKLMNOPQ" for row in (1, 2)}
    start(planner, opened(tmp_path, OWN | notes), BEST)
    checked = planner.bench.views.checked
    assert "Grade: Tupi" in visit_lines(checked, Visit("Big", checked.voyages["Big"].calls[0]))
    assert [len(line) for line in checked.own_lines(FLEET, "Big")] == [80] * 8
