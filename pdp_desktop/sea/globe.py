"""Points on the globe as unit vectors, which know no date line and no pole."""

import numpy as np
from numpy.typing import NDArray

from solver.case import EARTH_RADIUS

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def to_vectors(degrees: Floats) -> Floats:
    """From (latitude, longitude) along the last axis."""
    north, east = np.radians(degrees[..., 0]), np.radians(degrees[..., 1])
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def to_degrees(vectors: Floats) -> Floats:
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.degrees(np.stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)], axis=-1))


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def miles_between(here: Floats, there: Floats) -> Floats:
    step = here - there
    chord = np.sqrt((step * step).sum(axis=-1))
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1.0))


def great_circle(here: Floats, there: Floats, step: float) -> Floats:
    """Points from here to there, about `step` miles apart."""
    miles = float(miles_between(here, there))
    angles = np.linspace(0, miles / EARTH_RADIUS, 2 + int(miles / step))[:, None]
    ahead = unit(there - here * (here @ there))
    return here * np.cos(angles) + ahead * np.sin(angles)
