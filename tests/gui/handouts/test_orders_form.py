from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.cases import plan, rivals
from tests.orders.test_writing import pages, rows

BOTH = plan(Big="+C1 -C1", Small="+C2 -C2")


def choosing(ship=None, kind=0):
    def work(form):
        if ship is not None:
            form.ship.setCurrentIndex(ship)
        form.format.setCurrentIndex(kind)
        QTest.keyClick(form.ship, Qt.Key.Key_Return)

    return work


def test_the_selected_ship_is_offered_and_a_broken_plan_is_told_and_marked(planner, picked, tmp_path):
    planner.start_with(rivals(), BOTH)
    planner.bench.views.select_ship("Small")
    picked.append(tmp_path / "small")
    planner.will_answer(choosing())
    planner.menu("Voyage orders")
    assert "The plan breaks 1 rule" in planner.asked[0]
    (page,) = pages(tmp_path / "small.pdf")
    assert "Voyage orders: Small" in page and "DRAFT" in page


def test_a_file_for_each_ship_asks_before_replacing_and_survives_a_bad_folder(planner, picked, tmp_path):
    planner.start_with(rivals(), BOTH)
    planner.enter("Sites", "P1", "berths", "2")
    (tmp_path / "o Big.xlsx").write_text("yesterday's")
    picked += [tmp_path / "gone" / "o.xlsx", tmp_path / "o.xlsx"]
    planner.will_answer(choosing(1, 1), "OK", "Replace")
    planner.menu("Voyage orders")
    assert "provisional" in planner.asked[0] and "does not exist" in planner.asked[1]
    assert [rows(tmp_path / f"o {ship}.xlsx")[0][1] for ship in ("Big", "Small")] == ["C1", "C2"]


def test_the_open_case_is_never_written_over(planner, picked, workbook, tmp_path):
    planner.window.files.open(workbook)
    planner.document.replan("Plan", planner.document.revision.of(planner.document.tables, BOTH, ()))
    before = workbook.read_bytes()
    picked += [workbook, tmp_path / "o.xlsx"]
    planner.will_answer(choosing(0, 1), "OK")
    planner.menu("Voyage orders")
    assert workbook.read_bytes() == before and rows(tmp_path / "o.xlsx")
