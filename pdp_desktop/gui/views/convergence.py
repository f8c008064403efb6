"""The best plan's cost, the bound and the gap between them, against time."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.views.colours import Colours
from solver.result import Result


class ConvergencePlot(pg.GraphicsLayoutWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        colours = Colours.of(self.palette())
        self.setBackground(colours.paper)
        costs, gaps = self.addPlot(0, 0), self.addPlot(1, 0)
        self.cost_curve = costs.plot(pen=colours.blue, stepMode="right")
        self.bound_curve = costs.plot(pen=colours.orange, stepMode="right")
        self.gap_curve = gaps.plot(pen=colours.green, stepMode="right")
        self.point_count = 0

    def show_result(self, result: Result | None) -> None:
        history = result.history if result else ()
        self.point_count = len(history)
        seconds, cost, bound = (
            np.array([(s.seconds, s.cost, s.bound) for s in history], float).reshape(-1, 3).T
        )
        gap = 100 * (cost - bound) / np.maximum(cost, 1e-9)
        for curve, values in ((self.cost_curve, cost), (self.bound_curve, bound), (self.gap_curve, gap)):
            known = np.isfinite(values)
            curve.setData(seconds[known], values[known])
