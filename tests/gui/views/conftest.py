import pytest

from pdp_desktop.gui.views import PlanViews
from tests.cases import plan, small_case
from tests.gui.views.planner import Planner


@pytest.fixture
def planner(qtbot):
    """The small case, with both cargoes on Big."""
    views = PlanViews()
    qtbot.addWidget(views)
    views.resize(1000, 480)
    with qtbot.waitExposed(views):
        views.show()
    planner = Planner(qtbot, views)
    planner.show(small_case(), plan(Big="+C1 +C2 -C1 -C2"))
    return planner
