"""The coastline and the sea routes in Mercator's projection, whose units are degrees of longitude."""

from functools import cache
from itertools import pairwise

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainterPath

from pdp_desktop.sea import sea_route
from pdp_desktop.sea.coast import shores
from pdp_desktop.sea.globe import Floats, great_circle, to_degrees, to_vectors
from pdp_desktop.sea.routes import load_chart
from solver.case import Position

LAST_LATITUDE = 85.0
COARSEST = 1.2  # pixels between two points of coast


def project(degrees: Floats) -> Floats:
    north = np.radians(np.clip(degrees[..., 0], -LAST_LATITUDE, LAST_LATITUDE))
    return np.stack([degrees[..., 1], np.degrees(np.arcsinh(np.tan(north)))], axis=-1)


def near(longitude: float, meridian: float) -> float:
    """The same longitude, within half a turn of the meridian."""
    return (longitude - meridian + 180) % 360 - 180 + meridian


def middle_meridian(longitudes: list[float]) -> float:
    """Opposite the widest gap, so that a case across the date line stays in one piece."""
    ring = sorted(longitude % 360 for longitude in longitudes) or [0.0]
    west, east = max(pairwise([*ring, ring[0] + 360]), key=lambda pair: pair[1] - pair[0])
    return near((west + east) / 2 + 180, 0)


def track(a: Position, b: Position) -> Floats:
    """The sea route, in steps short enough to show its great circles as curves."""
    turns = to_vectors(np.array([(point.latitude, point.longitude) for point in sea_route(a, b)]))
    points = project(to_degrees(np.concatenate([great_circle(*leg, 100) for leg in pairwise(turns)])))
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    return points


@cache
def rings() -> tuple[list[Floats], Floats]:
    """Each ring of coast, and its west, south, east and north."""
    degrees, sizes = shores()
    points = project(degrees)
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    found = np.split(points, np.cumsum(sizes)[:-1])
    for index, ring in enumerate(found):
        if abs(ring[-1, 0] - ring[0, 0]) > 180:  # Antarctica closes round the pole
            found[index] = np.concatenate([ring, [(ring[-1, 0], -400), (ring[0, 0], -400), ring[0]]])
    return found, np.array([(*ring.min(axis=0), *ring.max(axis=0)) for ring in found])


def load() -> None:
    """Do now what would hold up the map's first drawing."""
    rings()
    load_chart()


def land_in(low: Floats, high: Floats, scale: float) -> QPainterPath:
    """The land between two corners, at `scale` pixels to the degree, with the north-west at (0, 0)."""
    shapes, bounds = rings()
    low_edge, high_edge = low - 10 / scale, high + 10 / scale
    visible = (bounds[:, 1] < high[1]) & (bounds[:, 3] > low[1])
    visible &= (bounds[:, 2:] - bounds[:, :2]).max(axis=1) * scale > 2.5
    first, last = np.ceil((low[0] - bounds[:, 2]) / 360), np.floor((high[0] - bounds[:, 0]) / 360)
    parts = [
        shapes[index] + (360 * turn, 0)
        for index in (visible & (first <= last)).nonzero()[0]
        for turn in range(int(first[index]), int(last[index]) + 1)
    ]
    if not parts:
        return QPainterPath()
    points = np.concatenate(parts)
    joined = np.ones(len(points), bool)
    joined[np.cumsum([len(part) for part in parts]) - 1] = False
    # Far coast is pressed onto a frame round the view, which keeps the shapes closed.
    points = np.clip(points, low_edge - 2, high_edge + 2)
    pixels = (points - (low[0], high[1])) * (scale, -scale)
    cells = np.floor(np.clip(points, low_edge, high_edge) * scale / COARSEST)
    outside = (points < low_edge) | (points > high_edge)
    cells = np.where(outside.any(axis=1, keepdims=True), outside * np.sign(points - low) * 1e9, cells)
    moved = np.diff(cells, axis=0).any(axis=1)
    kept = ~joined | np.append(True, moved | ~joined[:-1]) | (np.append(moved, True) & outside.any(axis=1))
    path = pg.arrayToQPath(*pixels[kept].T, connect=joined[kept], finiteCheck=False)
    path.setFillRule(Qt.FillRule.OddEvenFill)
    return path
