from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtTest import QTest

from pdp_desktop.gui.handouts.summary_page import summary_html
from solver.check import check
from tests.cases import plan, small_case
from tests.orders.test_writing import pages

BEST = plan(Big="+C1 +C2 -C1 -C2")


def to(target, *toggled):
    def work(form):
        form.target.setCurrentText(target)
        for part in toggled:
            form.parts[part].toggle()
        QTest.keyClick(form.focusWidget(), Qt.Key.Key_Return)

    return work


def test_ctrl_p_writes_the_summary_and_every_row_of_a_long_gantt_once(planner, picked, tmp_path):
    case = small_case()
    more = [replace(case.ships[1], name=f"<i>{number}!") for number in range(100, 180)]
    planner.start_with(replace(case, ships=(*case.ships, *more)), BEST)
    planner.enter("Demand", "C1", "volume", "39000")
    picked += [tmp_path / "gone" / "plan", tmp_path / "plan"]
    planner.will_answer(to("A PDF file", "Gantt by site"), "OK")
    planner.keys("Ctrl+P")
    summary, *by_ship, by_site = found = pages(tmp_path / "plan.pdf")
    assert "2,950.00" in summary and "Gantt by site" in by_site and "P2" in by_site
    assert "Money saved" in summary
    assert all("STALE" in page for page in found)
    assert len(by_ship) > 1 and all("Jan" in page for page in by_ship)
    assert [" ".join(by_ship).count(ship.name) for ship in more] == [1] * 80


@pytest.mark.parametrize("folder", ["", "gone"])
def test_a_printer_gets_the_pages_or_its_refusal_is_told(planner, monkeypatch, tmp_path, folder):
    path = tmp_path / folder / "spool.pdf"
    # In place of the system's own dialog, and of paper.
    monkeypatch.setattr(
        QPrintDialog, "exec", lambda dialog: dialog.printer().setOutputFileName(str(path)) or 1
    )
    planner.start_with(small_case(), BEST)
    planner.will_answer(to("A printer", "Summary"), *["OK"] * bool(folder))
    planner.menu("Print")
    if folder:
        assert "refused" in planner.asked[-1]
    else:
        (page,) = pages(path)
        assert "Gantt by ship" in page and "Small" in page


def test_a_plan_read_from_a_file_is_printed_with_no_claim_about_its_solve():
    html = summary_html(small_case(), check(small_case(), BEST), None, stale=False)
    assert "plan in hand" in html and "edited" not in html and "optimal" not in html
