"""Writes a public pickup-and-delivery instance as a workbook, with a fleet of a given size.

    python benchmarks/pdptw.py INSTANCE.txt SHIPS OUT.xlsx

It reads the files of Li and Lim (2001) and of Ropke and Cordeau (2009). A mile takes an hour and costs 1.
"""

import argparse
import math
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from pdp_desktop import api
from solver.case import Cargo, Case, Place, Settings, Ship, Site, SiteKind, Window

START = datetime(2027, 1, 4)


class Node(NamedTuple):
    name: str
    at: tuple[float, float]
    volume: float
    window: Window
    hours: float


def read_instance(path: Path, ships: int) -> Case:
    lines = path.read_text(encoding="ascii").splitlines()
    header, *rows = ([float(word) for word in line.split()] for line in lines if line.strip())
    if len(header) == 3:  # Li and Lim name each pickup's delivery
        capacity, nodes = header[1], [_node(*row[:7]) for row in rows]
        pairs = [(node, nodes[int(row[8])]) for node, row in zip(nodes, rows, strict=True) if row[8]]
    else:  # Ropke and Cordeau list the pickups and then the deliveries
        capacity, n = header[3], (len(rows) - 1) // 2
        nodes = [_node(*row[:3], *row[4:7], row[3]) for row in rows[: 2 * n + 1]]
        pairs = list(zip(nodes[1 : n + 1], nodes[n + 1 :], strict=True))

    depot, hours = nodes[0].name, nodes[0].window
    fleet = [
        Ship(f"S{k + 1}", capacity, 24, 0, True, depot, hours.opens, depot, hours.closes)
        for k in range(ships)
    ]
    cargoes = [
        Cargo(f"C{up.name[1:]}", up.name, down.name, up.volume, up.window, up.hours, down.window, down.hours)
        for up, down in pairs
    ]
    kinds = {True: SiteKind.PLATFORM, False: SiteKind.TERMINAL}
    sites = [Site(node.name, kinds[node.volume > 0], None, 0, dp=node.volume > 0) for node in nodes]
    miles: dict[tuple[Place, Place], float] = {
        (here.name, there.name): math.dist(here.at, there.at)
        for here in nodes
        for there in nodes
        if here != there
    }
    settings = Settings(speed=1, fuel_price=1, dp_ship_limit=100, platform_change_penalty=0)
    return Case(tuple(fleet), tuple(cargoes), tuple(sites), settings, distances=miles)


def _node(
    number: float, x: float, y: float, volume: float, opens: float, closes: float, hours: float
) -> Node:
    window = Window(START + timedelta(hours=opens), START + timedelta(hours=closes))
    return Node(f"N{number:.0f}", (x, y), volume, window, hours)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("instance", type=Path)
    parser.add_argument("ships", type=int, help="those of the best known plan, to compare with its cost")
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    api.save(arguments.out, read_instance(arguments.instance, arguments.ships))


if __name__ == "__main__":
    main()
