"""Whether a position is on land, and how near the coast.

Every case that is opened asks this, so the chart of `sea` is read here without NumPy, whose import would
take longer than the opening.
"""

import ast
import math
import struct
import zipfile
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from pdp_desktop.assets import resource
from solver.case import Position

SIGHT = 30.0  # miles within which the coast is looked for
STEPS_PER_DEGREE = 500
STEPS_PER_MILE = STEPS_PER_DEGREE / 60
STRETCH = 64  # segments of coast that share one bounding box
SEAM = 179.9  # the chart is cut at the date line


class _Stretch(NamedTuple):
    west: int
    east: int
    south: int
    north: int
    longitudes: list[int]
    latitudes: list[int]


@lru_cache(maxsize=20_000)
def miles_inland(position: Position) -> float:
    """Negative at sea. Beyond `SIGHT` either way, it is that figure."""
    x, y = max(-SEAM, min(position.longitude, SEAM)) * STEPS_PER_DEGREE, position.latitude * STEPS_PER_DEGREE
    narrowing = max(math.cos(math.radians(position.latitude)), 0.1)
    reach = SIGHT * STEPS_PER_MILE
    west, east = x - reach / narrowing, x + reach / narrowing
    ashore, nearest = False, reach
    for stretch in [s for s in _stretches() if s.west <= east and s.east >= west and s.north >= y - reach]:
        near = stretch.south <= y + reach
        if not (near or stretch.west <= x <= stretch.east):
            continue
        for (x0, y0), (x1, y1) in pairwise(zip(stretch.longitudes, stretch.latitudes, strict=True)):
            if abs(x1 - x0) > 180 * STEPS_PER_DEGREE:
                continue
            # The North Pole is at sea, so from land the meridian crosses the coast an odd number of times.
            if (x0 > x) != (x1 > x) and y0 + (x - x0) * (y1 - y0) / (x1 - x0) > y:
                ashore = not ashore
            if near:
                start, end = complex((x0 - x) * narrowing, y0 - y), complex((x1 - x) * narrowing, y1 - y)
                nearest = min(nearest, _gap(start, end))
    miles = SIGHT * (nearest / reach)
    return miles if ashore else -miles


def _gap(start: complex, end: complex) -> float:
    """From the origin to a segment."""
    along = (start / (start - end)).real if start != end else 0.0
    return abs(start + max(0.0, min(along, 1.0)) * (end - start))


@cache
def _stretches() -> list[_Stretch]:
    with zipfile.ZipFile(resource("coastline.npz")) as chart:
        (steps, interleaved), (ring_sizes, _) = (_numbers(chart, name) for name in ("coast", "ring_sizes"))
    half = len(steps) // 2
    parts = (steps[::2], steps[1::2]) if interleaved else (steps[:half], steps[half:])
    latitudes, longitudes = (list(accumulate(part)) for part in parts)
    stretches = []
    for start, end in pairwise(accumulate(ring_sizes, initial=0)):
        for first in range(start, end - 1, STRETCH):
            part = slice(first, min(first + STRETCH + 1, end))
            xs, ys = longitudes[part], latitudes[part]
            stretches.append(_Stretch(min(xs), max(xs), min(ys), max(ys), xs, ys))
    return stretches


def _numbers(chart: zipfile.ZipFile, name: str) -> tuple[tuple[int, ...], bool]:
    """The whole numbers of a .npy file, and whether they run down its columns."""
    header, _, body = chart.read(f"{name}.npy")[10:].partition(b"\n")
    form = ast.literal_eval(header.decode())
    code = {"<i2": "h", "<i4": "i", "<i8": "q", "<u2": "H", "<u4": "I"}[form["descr"]]
    return struct.unpack(f"<{math.prod(form['shape'])}{code}", body), form["fortran_order"]
