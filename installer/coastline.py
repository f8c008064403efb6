"""Make resources/coastline.npz: the coast, and the waypoints and lanes that lead round it.

npm pack world-atlas@2.0.2
python installer/coastline.py world-atlas-2.0.2.tgz
"""

import argparse
import json
import tarfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array, triu
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, KDTree

from pdp_desktop.assets import resource
from pdp_desktop.sea.coast import CHART, STEPS_PER_DEGREE, Coast
from pdp_desktop.sea.globe import Floats, Integers, miles_between, to_degrees, to_vectors, unit
from pdp_desktop.sea.lanes import in_ice
from solver.case import EARTH_RADIUS

TOLERANCE = 0.7  # miles by which the simplified coast may stray
POLAR_TOLERANCE = 4.0
OFFING = 0.3  # miles from a headland to its waypoint
OCEAN_WAYPOINTS = 9000  # over the whole globe, land included
DETOUR = 1.15  # a lane is added where the way by a neighbour is this much longer
SEAS = [(0.0, -25.0), (42.0, 50.5)]  # the ocean and the Caspian; other enclosed water is left out
# Too narrow for the chart. Each begins and ends afloat.
CANALS = {
    "Suez": [(31.45, 32.38), (31.1, 32.31), (30.58, 32.31), (30.25, 32.52), (29.95, 32.58), (29.8, 32.54)],
    "Panama": [(9.48, -79.93), (9.2, -79.92), (9.11, -79.7), (8.96, -79.58), (8.8, -79.48)],
    "Bosporus": [(41.32, 29.17), (41.16, 29.06), (41.05, 29.04), (41.01, 29.0), (40.92, 28.96)],
    "Dardanelles": [(40.5, 26.85), (40.38, 26.66), (40.2, 26.39), (40.03, 26.27), (40.0, 26.1)],
}


def read_rings(package: Path) -> Iterator[Floats]:
    """Decode the TopoJSON of Natural Earth's 1:10m land to rings of (latitude, longitude)."""
    with tarfile.open(package) as archive:
        member = archive.extractfile("package/land-10m.json")
        assert member is not None
        topology = json.load(member)
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [(np.cumsum(arc, axis=0) * scale + shift)[:, ::-1] for arc in topology["arcs"]]
    for geometry in topology["objects"]["land"]["geometries"]:
        for polygon in geometry["arcs"]:
            for ring in polygon:
                yield np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])


def simplified(ring: Floats) -> Floats:
    """Douglas and Peucker's simplification."""
    points = to_vectors(ring) * EARTH_RADIUS
    tolerance = np.where(in_ice(ring), POLAR_TOLERANCE, TOLERANCE)
    kept, spans = {0, len(ring) - 1}, [(0, len(ring) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        chord, inner = points[last] - points[first], points[first + 1 : last] - points[first]
        share = np.clip(inner @ chord / max(chord @ chord, 1e-12), 0, 1)
        unknown_names = np.linalg.norm(inner - share[:, None] * chord, axis=1) / tolerance[first + 1 : last]
        if unknown_names.max() > 1:
            split = first + 1 + int(unknown_names.argmax())
            kept.add(split)
            spans += [(first, split), (split, last)]
    return rounded(ring[sorted(kept)])


def rounded(degrees: Floats) -> Floats:
    return np.round(degrees * STEPS_PER_DEGREE) / STEPS_PER_DEGREE


def corners(ring: Floats) -> Floats:
    """A point outside each corner. Those that fall on land join no sea, and are dropped later."""
    points = to_vectors(ring[:-1])
    outward = unit(points - np.roll(points, 1, axis=0)) + unit(points - np.roll(points, -1, axis=0))
    outward -= points * (outward * points).sum(axis=1, keepdims=True)
    return to_degrees(points + unit(outward) * OFFING / EARTH_RADIUS)


def lattice() -> Floats:
    """Fibonacci's even spread over the globe."""
    number = np.arange(OCEAN_WAYPOINTS) + 0.5
    north = np.degrees(np.arcsin(1 - 2 * number / OCEAN_WAYPOINTS))
    return np.column_stack([north, (number * 180 * (3 - 5**0.5)) % 360 - 180])


def lay_lanes(coast: Coast, waypoints: Floats) -> Integers:
    """The Delaunay edges that are clear of land, and the clear edges across two that save a detour."""
    vectors, count = to_vectors(waypoints), len(waypoints)

    def clear(pairs: Integers) -> Integers:
        return pairs[[not coast.crossings(vectors[i], vectors[j]) for i, j in pairs]]

    triangles = ConvexHull(vectors).simplices
    sides = coo_array((np.ones(triangles.size), (triangles.ravel(), np.roll(triangles, 1, 1).ravel())))
    mesh = (sides + sides.T).tocsr()
    lanes = clear(np.column_stack(triu(mesh, 1).nonzero()))

    miles: list[dict[int, float]] = [{} for _ in range(count)]
    for (i, j), length in zip(lanes.tolist(), miles_between(*vectors[lanes.T]).tolist(), strict=True):
        miles[i][j] = miles[j][i] = length
    across = np.column_stack(triu(mesh @ mesh, 1).nonzero())
    wanted = [
        j not in miles[i]
        and all(miles[i][k] + miles[j][k] > DETOUR * length for k in miles[i].keys() & miles[j].keys())
        for (i, j), length in zip(across.tolist(), miles_between(*vectors[across.T]).tolist(), strict=True)
    ]
    return np.concatenate([lanes, clear(across[wanted])])


def with_canals(waypoints: Floats, lanes: Integers) -> tuple[Floats, Integers, int]:
    """Add the canals, and keep what then joins one of the seas. Also counts the waypoints afloat."""
    nearest, afloat = KDTree(to_vectors(waypoints)), len(waypoints)
    for canal in map(np.array, CANALS.values()):
        entry, outlet = nearest.query(to_vectors(canal[[0, -1]]))[1]
        chain = [entry, *range(len(waypoints), len(waypoints) + len(canal) - 2), outlet]
        waypoints = np.concatenate([waypoints, canal[1:-1]])
        lanes = np.concatenate([lanes, list(pairwise(chain))])
    network = coo_array((np.ones(len(lanes)), lanes.T), shape=(len(waypoints),) * 2)
    water = connected_components(network, directed=False)[1]
    kept = np.isin(water, water[nearest.query(to_vectors(np.array(SEAS)))[1]])
    return waypoints[kept], (np.cumsum(kept) - 1)[lanes[kept[lanes[:, 0]]]], int(kept[:afloat].sum())


def packed(degrees: Floats) -> Integers:
    return np.diff(np.round(degrees * STEPS_PER_DEGREE).astype(np.int32).T, prepend=np.int32(0)).copy()


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the chart from the npm package world-atlas.")
    parser.add_argument("package", type=Path)
    rings = [ring for ring in map(simplified, read_rings(parser.parse_args().package)) if len(ring) > 3]
    shore, sizes = np.concatenate(rings), np.array([len(ring) for ring in rings])
    mouths = np.array([canal[end] for canal in CANALS.values() for end in (0, -1)])
    waypoints = rounded(np.concatenate([*map(corners, rings), lattice(), SEAS, mouths]))
    waypoints, lanes, afloat = with_canals(waypoints, lay_lanes(Coast(shore, sizes), waypoints))
    first, second = np.unique(np.sort(lanes, axis=1), axis=0).T
    np.savez_compressed(
        resource(CHART),
        coast=packed(shore),
        ring_sizes=sizes.astype(np.int32),
        waypoints=packed(waypoints),
        afloat=afloat,
        lane_counts=np.bincount(first, minlength=len(waypoints)).astype(np.uint8),
        lane_steps=(second - first).astype(np.int32),
    )
    print(f"{len(shore):,} points of coast, {len(waypoints):,} waypoints, {len(first):,} lanes")


if __name__ == "__main__":
    main()
