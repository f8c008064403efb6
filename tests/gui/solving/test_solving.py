import subprocess
import sys
from dataclasses import replace

import psutil
import pytest
from PySide6.QtWidgets import QCheckBox

from pdp_desktop.example import example_case
from pdp_desktop.gui.solving.status_panel import headline, meaning
from pdp_desktop.workbook.reading.opening import read_workbook
from solver.check import check
from solver.options import ARC_CUT_FAMILIES, Method
from solver.result import Result
from tests.cases import plan
from tests.gui.planner import press_button


def search_until_a_plan(planner):
    """The quick search runs to its time limit, so the solve is still going afterwards."""
    panel = planner.bench.panel
    panel.method.setCurrentIndex(panel.method.findData(Method.HEURISTIC.value))
    planner.begin_solving()
    planner.wait(lambda: planner.bench.convergence.point_count > 0)
    assert planner.window.solver.running


def test_open_solve_watch_stop_and_export(planner, picked, tmp_path):
    press_button(planner.window, "Open the example")
    search_until_a_plan(planner)
    status_panel = planner.bench.status_panel
    assert status_panel.phase.text() == "searching for plans"
    elapsed = status_panel.figures["Elapsed"].text()
    planner.wait(lambda: status_panel.figures["Elapsed"].text() != elapsed)

    press_button(planner.bench.panel, "Stop")
    planner.wait(lambda: not planner.window.solver.running)
    assert status_panel.headline.text() == "Plan found, not proven best"
    picked.append(tmp_path / "plan")
    planner.keys("Ctrl+E")

    exported = read_workbook(tmp_path / "plan.xlsx")
    verdict = check(exported.case, exported.plan)
    assert verdict.valid and not verdict.left_out and not exported.stale
    assert verdict.cost.total == pytest.approx(planner.document.result.cost)
    assert planner.document.path is None


def test_a_proof_is_shown_with_its_bound(small):
    small.solve()
    status_panel = small.bench.status_panel
    assert status_panel.headline.text() == "Optimal plan"
    assert [status_panel.figures[name].text() for name in ("Cost", "Bound", "Gap")] == [
        "2,950",
        "2,950",
        "0 %",
    ]


def test_a_killed_solver_is_reported_and_the_plan_kept(planner):
    planner.start_with(example_case(12, 8, berths=False))
    search_until_a_plan(planner)
    psutil.Process(planner.window.solver.pid).kill()
    planner.wait(lambda: not planner.window.solver.running)
    assert "ended unexpectedly" in planner.bench.status_panel.notices.text()
    assert len(planner.document.revision.plan.carriers()) == 12
    assert planner.bench.panel.solve_button.isEnabled()


def test_an_edit_during_a_solve_leaves_its_plan_stale_and_under_the_new_name(planner):
    planner.start_with(example_case(12, 8, berths=False))
    search_until_a_plan(planner)
    cargo = planner.document.case.cargoes[0].name
    planner.enter("Demand", cargo, "name", "Renamed")
    planner.keys("Shift+F5")
    planner.wait(lambda: not planner.window.solver.running)
    assert planner.bench.status_panel.headline.text() == "Stale plan"
    assert planner.document.result is None
    assert "Renamed" in planner.document.revision.plan.carriers()
    planner.keys("Ctrl+Z")
    assert check(planner.document.case, planner.document.result.plan).valid


def test_opening_another_case_ends_the_solve_and_takes_nothing_from_it(small):
    small.begin_solving()
    small.start_with(example_case(12, 8, berths=False))
    assert not small.window.solver.running
    assert small.document.revision.plan is None
    assert small.bench.status_panel.headline.text() == "No plan yet"


def test_the_panel_gives_the_solve_its_options(small):
    panel = small.bench.panel
    panel.method.setCurrentIndex(panel.method.findData(Method.ARCS.value))
    panel.time_limit.setValue(40)
    panel.target_gap.setValue(0.4)

    def without_forks(dialog):
        next(box for box in dialog.findChildren(QCheckBox) if box.text() == "Fork").click()
        dialog.cut_nodes.setValue(3)
        press_button(dialog, "OK")

    small.will_answer(without_forks)
    press_button(panel, "…")
    options = panel.options()
    assert (options.method, options.time_limit, options.gap) == (Method.ARCS, 40, pytest.approx(0.004))
    assert (options.arcs.cut_nodes, options.arcs.families) == (3, ARC_CUT_FAMILIES[:-1])
    assert "more than 0.4 % cheaper" in panel.target_meaning.text()


FOUND = Result(plan=plan(Big="+C1 -C1"), cost=1000.0)


@pytest.mark.parametrize(
    ("changes", "title", "sentence"),
    [
        ({"bound": 1000.0}, "Optimal plan", "No plan can be cheaper."),
        ({"bound": 996.0}, "Plan found", "No plan can be more than 0.4 % cheaper."),
        ({"bound": 999.99}, "Plan found", "No plan can be more than 0.01 % cheaper."),
        ({}, "Plan found", "is not known"),
        ({"left_out": 1, "bound": 1000.0}, "1 cargo left out", "A plan with every cargo may exist."),
        ({"left_out": 2, "shortfall": 1}, "2 cargoes left out", "No plan carries every cargo."),
        (
            {"left_out": 1, "shortfall": 1, "bound": 1000.0},
            "1 cargo left out",
            "No such plan can be cheaper.",
        ),
    ],
)
def test_the_words_claim_no_more_than_is_proven(changes, title, sentence):
    result = replace(FOUND, **changes)
    assert headline(result).startswith(title)
    assert sentence in meaning(result)


def test_cuts_are_listed_by_family(small):
    small.bench.status_panel.show_result(replace(FOUND, cuts={"fork": 2, "subset-row": 1200}), running=True)
    assert small.bench.status_panel.cuts.text() == "Cuts added: fork 2, subset row 1,200"


WINDOW = """
import pathlib, sys
from pdp_desktop.gui.app import MainWindow, Preferences, application
preferences = Preferences(pathlib.Path(sys.argv[1]))
app, window = application(preferences), MainWindow(preferences)
window.files.open_example()
window.bench.solve()
print(window.solver.pid, *sorted({"numba", "mip"} & set(sys.modules)), flush=True)
app.exec()
"""


def test_a_killed_window_leaves_no_solver_and_never_loaded_the_algorithms(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", WINDOW, tmp_path], stdout=subprocess.PIPE, text=True
    ) as window:
        try:
            pid, *loaded = window.stdout.readline().split()
            solver = psutil.Process(int(pid))
        finally:
            window.kill()
    gone, alive = psutil.wait_procs([solver], timeout=5)
    assert gone or alive[0].status() == psutil.STATUS_ZOMBIE
    assert not loaded
