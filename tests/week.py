"""A synthetic week, small enough to work by hand."""

from dataclasses import replace

from pdp_desktop.tables.layout import DEMAND
from solver.case import Cargo
from tests.cases import plan, small_case, window, with_site

PLAN = plan(Big="+C2 -C2", Small="+C1 -C1 +C3 -C3")
URGENT = Cargo("U1", "P2", "T", 30_000, window(50, 60), 5, window(60, 90), 4)


def week():
    """A round trip costs Small 1,000 in fuel and Big 2,000, and 600 in berthing. Only Big can lift C2.

    So `PLAN` is the best, at 1,600 + 2,600 + 1,600 = 5,800. Small loads at 10, discharges at 25, is back at
    P1 by 39, loads at 100 and discharges at 115. Big loads at 30 and discharges at 45.
    """
    cargoes = (
        Cargo("C1", "P1", "T", 40_000, window(10, 20), 5, window(20, 30), 4),
        Cargo("C2", "P2", "T", 80_000, window(30, 40), 5, window(40, 50), 4),
        Cargo("C3", "P1", "T", 40_000, window(100, 110), 5, window(110, 140), 4),
    )
    return with_site(replace(small_case(), cargoes=cargoes), "P2", dp=True)


def demand_list(path, cargoes):
    lines = [";".join(column.name for column in DEMAND.columns[:10])]
    for c in cargoes:
        load, discharge = (f"{w.opens};{w.closes}" for w in (c.load_window, c.discharge_window))
        lines.append(f"{c.name};{c.platform};{c.terminal};{c.volume};{load};5;{discharge};4")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
