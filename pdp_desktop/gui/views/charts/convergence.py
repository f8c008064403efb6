"""The best plan's cost, the bound and the gap between them, against time."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from pdp_desktop.gui.views.drawing.axes import AmountAxis
from pdp_desktop.gui.views.drawing.marks import Mark, Shape
from pdp_desktop.gui.views.drawing.picture import Picture
from solver.money import money_heading
from solver.result import Result

GAP_TICKS = (0.0, 0.1, 1.0, 10.0, 100.0)  # percent
IN_VIEW = 0.12  # the first plans and bounds can be so far out that they would flatten the rest


def _gap_height(percent: np.ndarray | float) -> np.ndarray:
    """A logarithmic scale that still has a place for zero."""
    return np.log10(1 + np.asarray(percent) / 0.012)


class ConvergencePlot(Picture):
    title = "Cost and bound"
    zoomable = False

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._result, self.currency = Result(), ""
        self._costs = self.add_plot(left=AmountAxis("left"), bottom=AmountAxis("bottom", " s"))
        self._gaps = self.add_plot(left=pg.AxisItem("left"), bottom=AmountAxis("bottom", " s"))
        self._gaps.getAxis("left").setTicks([[(float(_gap_height(t)), f"{t:g} %") for t in GAP_TICKS]])
        self._gaps.getAxis("left").setWidth(self.text_width("100 %") + 16)
        self.ci.layout.setColumnStretchFactor(0, 3)
        self.ci.layout.setColumnStretchFactor(1, 2)
        for plot in self.plots:
            plot.setMouseEnabled(False, False)
            plot.getAxis("left").setStyle(hideOverlappingLabels=False)
        self.bound_curve = self._costs.plot(stepMode="right", antialias=False)
        self.cost_curve = self._costs.plot(stepMode="right", antialias=False)
        self.gap_curve = self._gaps.plot(stepMode="right", antialias=False)

    @property
    def point_count(self) -> int:
        return len(self._result.history)

    def show_result(self, result: Result | None) -> None:
        self._result = result or Result()
        self.refresh()

    def notice(self) -> str:
        if any(sample.cost is not None or sample.bound is not None for sample in self._result.history):
            return ""
        if self._result.left_out:
            return "Cost and gap are plotted once a plan carries every mandatory cargo."
        return "Cost, bound and gap are plotted here during a solve."

    def legend(self) -> list[Mark]:
        return [
            Mark(money_heading("Best plan's cost", self.currency), Shape.LINE, self.colours.blue),
            Mark("Bound: no plan costs less", Shape.DASHES, self.colours.orange),
            Mark("Gap", Shape.LINE, self.colours.green),
        ]

    def set_range(self) -> None:
        history = self._result.history
        rows = [(sample.seconds, sample.cost, sample.bound) for sample in history]
        if rows:  # the lines run on to the present
            rows.append((max(self._result.seconds, rows[-1][0]) * 1.02, *rows[-1][1:]))
        seconds, cost, bound = np.array(rows, float).reshape(-1, 3).T
        gap = _gap_height(np.clip(100 * (cost - bound) / np.maximum(cost, 1e-9), 0, 100))
        width = 2 * self.devicePixelRatio()  # pyqtgraph's pens count the screen's own pixels
        curves = (self.cost_curve, self.bound_curve, self.gap_curve)
        for curve, values, mark in zip(curves, (cost, bound, gap), self.legend(), strict=True):
            known = np.isfinite(values)
            dashes = [3, 1.5] if mark.shape is Shape.DASHES else None
            curve.setData(seconds[known], values[known], pen=pg.mkPen(mark.colour, width=width, dash=dashes))
        if self.notice():
            return
        latest, figures = np.array([cost[-1], bound[-1]]), np.concatenate([cost, bound])
        low = max(np.nanmin(figures), np.nanmin(latest) - IN_VIEW * abs(np.nanmin(latest)))
        high = min(np.nanmax(figures), np.nanmax(latest) + IN_VIEW * abs(np.nanmax(latest)))
        room = max((high - low) * 0.08, abs(high) * 1e-3, 1.0)
        times = (0, max(seconds[-1], 0.1))
        self._costs.getAxis("left").setWidth(self.text_width(f"{-high:,.0f}") + 8)
        self._costs.setRange(xRange=times, yRange=(low - room, high + room), padding=0)
        self._gaps.setRange(xRange=times, yRange=(-0.35, float(_gap_height(100.0)) + 0.25), padding=0)
