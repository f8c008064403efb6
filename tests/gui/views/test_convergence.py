import pytest

from pdp_desktop.gui.views import ConvergencePlot
from solver.events import BoundRaised, PlanFound
from solver.plan import Plan
from solver.result import Result


@pytest.fixture
def plot(qtbot):
    plot = ConvergencePlot()
    qtbot.addWidget(plot)
    plot.resize(600, 170)
    plot.show()
    return plot


def test_plots_each_figure_from_when_it_is_known(plot, tmp_path):
    result = Result()
    for event in (
        PlanFound(0.2, Plan(), 50, left_out=1),
        BoundRaised(0.5, -4000),
        PlanFound(1, Plan(), 110, left_out=0),
        BoundRaised(2, 99),
        PlanFound(3, Plan(), 99, left_out=0),
    ):
        result = result.after(event)
        plot.show_result(result)
        plot.grab()
    assert plot.point_count == 4
    assert list(zip(*plot.cost_curve.getData(), strict=True))[:3] == [(1, 110), (2, 110), (3, 99)]
    assert list(plot.bound_curve.getData()[1][:4]) == [-4000, -4000, 99, 99]
    gaps = plot.gap_curve.getData()[1]
    assert gaps[0] > gaps[1] > gaps[2] == 0
    low, high = plot.plots[0].viewRange()[1]
    assert 80 < low < 99 and high > 110  # a wild first bound does not flatten the rest
    plot.export(tmp_path / "cost.svg")
    assert "Bound" in (tmp_path / "cost.svg").read_text(encoding="utf-8")

    plot.show_result(None)
    assert plot.point_count == 0 and plot.notice()


def test_says_why_a_partial_plan_has_no_line(plot):
    plot.show_result(Result().after(PlanFound(1, Plan(), 50, left_out=2)))
    assert "mandatory" in plot.notice()
