"""Starting and stopping a solve, and saying where it stands."""

from pdp_desktop.gui.solving.solve_panel import ARC_METHODS, SolvePanel
from pdp_desktop.gui.solving.solver_thread import Solver
from pdp_desktop.gui.solving.status_panel import StatusPanel

__all__ = [
    "ARC_METHODS",
    "SolvePanel",
    "Solver",
    "StatusPanel",
]
