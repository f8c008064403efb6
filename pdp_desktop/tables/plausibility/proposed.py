"""Positions that were taken from the list of ports, and that nobody has confirmed."""

from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.layout import SITES
from pdp_desktop.tables.own_cells import BLANK
from pdp_desktop.tables.plausibility.doubt import Doubt, doubt
from solver.case import Case, Position

PROPOSED = "Proposed position"  # a column of Sites that is kept as the planner's own are


def proposal_text(port: str, position: Position) -> str:
    """It holds the figures, so that a position typed over them is no proposal."""
    return f"{port}, at {position.latitude:.2f} {position.longitude:.2f}"


def doubt_proposals(inspector: Inspector, case: Case) -> list[Doubt]:
    rows = [
        index
        for index, (row, site) in enumerate(zip(inspector.tables.rows(SITES), case.sites, strict=True))
        if site.position and row.own.get(PROPOSED, BLANK).text.endswith(proposal_text("", site.position))
    ]
    if not rows:
        return []
    finding = f"the position of {case.sites[rows[0]].name} is only proposed, from the list of ports"
    return [doubt(inspector, SITES, rows, "latitude", finding, f"Check it, and clear its {PROPOSED}")]
