"""What a planner would doubt in a case that is valid: a unit, a year or a sign gone astray."""

from pdp_desktop.tables.inspection import Inspector
from pdp_desktop.tables.plausibility.amounts import doubt_rates, doubt_volumes
from pdp_desktop.tables.plausibility.dates import doubt_dates
from pdp_desktop.tables.plausibility.distances import doubt_distances
from pdp_desktop.tables.plausibility.doubt import Doubt, doubt, explained
from pdp_desktop.tables.plausibility.positions import doubt_positions
from pdp_desktop.tables.plausibility.proposed import PROPOSED, doubt_proposals, proposal_text
from solver.case import Case

__all__ = ["PROPOSED", "Doubt", "doubt", "doubts", "explained", "proposal_text"]


def doubts(inspector: Inspector, case: Case) -> list[Doubt]:
    """One warning for each cause. The case's records are in the order of the inspector's rows."""
    misplaced, sites = doubt_positions(inspector, case)
    return [
        *doubt_volumes(inspector, case),
        *doubt_rates(inspector, case),
        *doubt_dates(inspector, case),
        *misplaced,
        *doubt_proposals(inspector, case),
        *doubt_distances(inspector, case, sites),
    ]
