"""What A, CF and DP allow each ship at each site, worked out even while other cells are faulty."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from pdp_desktop.tables import NO, Row, Tables
from pdp_desktop.tables.layout import CF, DP, FLEET, SITES, A
from solver.berthing import berthing
from solver.case import Case, Settings, Ship, Site, SiteKind


def access_case(tables: Tables) -> Case:
    """A case with only what the berthing rules read. A faulty cell counts as a blank."""
    limits = ((key, tables.settings.get(key)) for key in ("dp_ship_limit", "conventional_ship_limit"))
    settings: dict[str, Any] = {key: value for key, value in limits if isinstance(value, float)}
    return Case(
        tuple(map(_ship, tables.rows(FLEET))),
        (),
        tuple(map(_site, tables.rows(SITES))),
        replace(Settings(), **settings),
        forbidden=frozenset(pair for pair, value in tables.matrix(A).items() if value is True),
        draft_limits={pair: value for pair, value in tables.matrix(CF).items() if isinstance(value, float)},
        dp_limits={
            pair: value if isinstance(value, float) else None
            for pair, value in tables.matrix(DP).items()
            if isinstance(value, float) or value == NO
        },
    )


def sentence(case: Case, ship: Ship, site: Site) -> str:
    def share(percent: float) -> str:
        return f"at most {percent:g} % on board ({ship.capacity * percent / 100:,.0f} m³)"

    terms, name = berthing(case, ship, site), ship.name
    if terms.barred_by_a:
        return f"{name} may not berth at {site.name} (A)."
    if terms.barred_by_dp:
        overridden = (name, site.name) in case.dp_limits
        cause = "the DP matrix says no" if overridden else "neither has DP"
        return f"{name} may not load at {site.name}: {cause}."
    enter = f"{name} may enter {site.name} with "
    arrive = share(terms.arrival_limit) if terms.arrival_limit else "nothing on board"
    if terms.arrival_limit is None:
        return enter + ("any load." if terms.draft_limit is None else f"{share(terms.draft_limit)}.")
    if terms.draft_limit is None:
        return f"{name} may arrive at {site.name} with {arrive}."
    return f"{enter}{share(terms.draft_limit)} before and after each stop; DP lets it arrive with {arrive}."


def _ship(row: Row) -> Ship:
    capacity = row.get("capacity")
    return Ship(
        row.name,
        capacity if isinstance(capacity, float) else 0,
        0,
        0,
        row.get("dp") is True,
        "",
        datetime.min,
    )


def _site(row: Row) -> Site:
    kind = SiteKind.PLATFORM if row.get("kind") == "platform" else SiteKind.TERMINAL
    return Site(row.name, kind, dp=row.get("dp") is True)
