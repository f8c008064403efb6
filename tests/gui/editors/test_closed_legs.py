import math
from dataclasses import replace

import openpyxl

from pdp_desktop import api
from pdp_desktop.gui.views.common.phrases import leg_lines
from solver.planning.replanning.comparison import Difference, differences
from tests.cases import plan, small_case

BEST = plan(Big="+C1 +C2 -C1 -C2")


def closed():
    return replace(small_case(), distances={("T", "P1"): 100, ("T", "P2"): 100, ("P2", "P1"): math.inf})


def test_a_plan_over_a_closed_leg_is_drawn_and_leads_to_the_cell(planner):
    planner.start_with(closed(), BEST)
    views = planner.bench.views
    planner.bench.show_cargo("C2")
    for index in range(views.tabs.count()):
        views.tabs.setCurrentIndex(index)
        assert not views.grab().isNull()
    leg = api.check(closed(), BEST).voyages[0].calls[1].leg
    assert "cannot be sailed" in leg_lines(views.checked, "Big", leg)[-1]
    planner.click_problem("Big cannot sail from P1 to P2")
    assert planner.bench.editors["Distances"].pair() == ("P2", "P1")


def test_its_result_sheets_name_the_breach(tmp_path):
    api.save(tmp_path / "plan.xlsx", closed(), plan=BEST)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values for cell in row]
    assert any("cannot sail from P1 to P2" in str(cell) for cell in cells)
    assert "cannot sail from P1 to P2" in str(api.read(tmp_path / "plan.xlsx").plan_faults[0])


def test_the_comparison_says_no():
    before = replace(closed(), distances={**closed().distances, ("P2", "P1"): 20})
    assert list(differences(before, closed())) == [Difference("Distances", "P2", "P1", 20, "no")]
