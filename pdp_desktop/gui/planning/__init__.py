"""The planner's decisions, turned into edits that can be undone."""

from pdp_desktop.gui.planning.replanning import Replanning

__all__ = [
    "Replanning",
]
