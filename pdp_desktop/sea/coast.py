"""The coastline, and where a great circle crosses it."""

import math
from functools import cache

import numpy as np

from pdp_desktop.assets import resource
from pdp_desktop.sea.globe import Floats, Integers, to_vectors, unit
from solver.case import EARTH_RADIUS

CHART = "coastline.npz"
STEPS_PER_DEGREE = 500  # the chart's coordinates are whole numbers
STRETCH = 32  # segments of coast that share one bounding sphere
CREDIT = "Coastline: Natural Earth"


def unpack(steps: Integers) -> Floats:
    """The chart holds each point as its difference from the one before."""
    return np.cumsum(steps, axis=1).T / STEPS_PER_DEGREE


@cache
def shores() -> tuple[Floats, Integers]:
    """The (latitude, longitude) of all the closed rings of coast, end to end, and each ring's length."""
    with np.load(resource(CHART)) as chart:
        return unpack(chart["coast"]), chart["ring_sizes"].astype(np.int64)


class Coast:
    def __init__(self, degrees: Floats, ring_sizes: Integers) -> None:
        ends = np.cumsum(ring_sizes)
        counts = -((1 - ring_sizes) // STRETCH)
        ring = np.repeat(np.arange(len(ends)), counts)
        place = np.arange(len(ring)) - (np.cumsum(counts) - counts)[ring]
        first = (ends - ring_sizes)[ring] + place * STRETCH
        # A ring's last stretch is padded with its last point.
        members = np.minimum(first[:, None] + np.arange(STRETCH + 1), ends[ring, None] - 1)
        self._stretches = to_vectors(degrees)[members]
        centres = unit(self._stretches.min(axis=1) + self._stretches.max(axis=1))
        self._radii = np.linalg.norm(self._stretches - centres[:, None], axis=2).max(axis=1) + 1e-9
        self._centres = np.ascontiguousarray(centres.T)

    def crossings(self, here: Floats, there: Floats) -> list[float]:
        """How many miles from `here` the great circle to `there` meets the coast, in order."""
        (ax, ay, az), (bx, by, bz) = here.tolist(), there.tolist()
        nx, ny, nz = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
        sine = math.hypot(nx, ny, nz)
        angle = math.atan2(sine, ax * bx + ay * by + az * bz)
        if sine < 1e-12:
            if angle < 1:
                return []
            nx, ny, nz = (-ay, ax, 0.0) if ax or ay else (1.0, 0.0, 0.0)  # antipodes: by a meridian
            sine = math.hypot(nx, ny)
        nx, ny, nz = nx / sine, ny / sine, nz / sine
        normal = np.array([nx, ny, nz])
        ahead = np.array([ny * az - nz * ay, nz * ax - nx * az, nx * ay - ny * ax])

        near = (np.abs(normal @ self._centres) <= self._radii).nonzero()[0]
        middle = here * math.cos(angle / 2) + ahead * math.sin(angle / 2)
        near = near[middle @ self._centres[:, near] >= np.cos(angle / 2 + 1.1 * self._radii[near])]
        if not len(near):
            return []
        points = self._stretches[near]
        side = points @ normal
        left = side > 0
        stretch, index = (left[:, :-1] != left[:, 1:]).nonzero()
        if not len(index):
            return []
        before, after = np.abs(side[stretch, index, None]), np.abs(side[stretch, index + 1, None])
        met = points[stretch, index] * after + points[stretch, index + 1] * before
        along = np.arctan2(met @ ahead, met @ here).tolist()
        return sorted(turn * EARTH_RADIUS for turn in along if 0 <= turn <= angle)


@cache
def coast() -> Coast:
    return Coast(*shores())
