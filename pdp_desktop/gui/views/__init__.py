"""Pictures of a plan. They change nothing: a decision is a signal, and the window makes the edit."""

from pdp_desktop.gui.views.charts.convergence import ConvergencePlot
from pdp_desktop.gui.views.charts.safety import SafetyPlot, SafetyTable, Trial
from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.comparison import ComparisonView
from pdp_desktop.gui.views.map import land
from pdp_desktop.gui.views.plan_views import PlanViews
from pdp_desktop.gui.views.printing import gantt_pages

__all__ = [
    "CheckedPlan",
    "ComparisonView",
    "ConvergencePlot",
    "PlanViews",
    "SafetyPlot",
    "SafetyTable",
    "Trial",
    "gantt_pages",
    "land",
]
