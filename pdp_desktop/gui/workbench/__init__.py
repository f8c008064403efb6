"""The open case on screen: its tabs, its problems and its scenarios."""

from pdp_desktop.gui.workbench.bench import Workbench
from pdp_desktop.gui.workbench.safety_dialog import SafetyDialog
from pdp_desktop.gui.workbench.scenario_page import ScenarioPage, with_scenario

__all__ = [
    "SafetyDialog",
    "ScenarioPage",
    "Workbench",
    "with_scenario",
]
