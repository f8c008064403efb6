from dataclasses import replace

import openpyxl
import pytest

from pdp_desktop import api
from pdp_desktop.workbook.versions import VERSION_NAME
from tests.cases import plan, small_case, window, with_cargo

CASE = with_cargo(small_case(), "C1", load_window=window(10, 11.5))  # the first leg takes 10 h
SOLVED = api.Result(plan=plan(Big="+C1 +C2 -C1 -C2"), cost=2950, bound=2950)


def with_delays(least, most):
    return replace(CASE, settings=replace(CASE.settings, least_delay=least, most_delay=most))


def test_new_delays_change_the_chances_and_leave_the_solve_and_the_version(tmp_path):
    path = tmp_path / "plan.xlsx"
    api.save(path, CASE, result=SOLVED)
    for least, most, cells in ((16, 30, (1, "fragile")), (0, 15, (0, None))):
        api.save(path, with_delays(least, most), plan=SOLVED.plan, original=api.read(path))
        opened, book = api.read(path), openpyxl.load_workbook(path)
        assert (opened.case, opened.workbook.stale) == (with_delays(least, most), False)
        headings, first, *_ = book["Plan"].values
        assert first[headings.index("Slack (h)") :][:3] == (1.5, *cells)
        assert ("Status", "optimal") in [row[:2] for row in book["Summary"].values]
        assert book.defined_names[VERSION_NAME].value == "1"
    assert api.save(path, CASE, result=SOLVED, original=opened) == ()  # no cell is taken for the planner's


def test_a_plan_that_breaks_a_rule_has_no_chances(tmp_path):
    api.save(tmp_path / "plan.xlsx", CASE, plan=plan(Big="+C2 +C1 -C1 -C2"))
    headings, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"].values
    assert any(row[headings.index("Rule broken")] for row in rows)
    assert {row[headings.index("Slack (h)") :][:3] for row in rows} == {(None, None, None)}


def test_a_range_that_runs_backwards_names_both_cells(tmp_path):
    api.save(tmp_path / "case.xlsx", with_delays(30, 20))
    message = r"Settings B\d+: Least delay, 30%, is above Most delay \(Settings B\d+\), 20%"
    with pytest.raises(api.WorkbookError, match=message):
        api.read(tmp_path / "case.xlsx")
