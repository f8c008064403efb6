"""From a planner's own lists to the tables of a new case: which list is which, and the sites they name."""

from pdp_desktop.new_case.figures import FIGURES, figure_in, figures_wanted, with_dp, without_dp
from pdp_desktop.new_case.founding import Founded, found_case
from pdp_desktop.new_case.gaps import NO_POSITION, gaps, unplaced
from pdp_desktop.new_case.own_lists import OwnList, lists_alone, lists_in, own_list, questions
from pdp_desktop.new_case.ports import Port, Proposal, proposals, with_proposals_marked
from pdp_desktop.new_case.sites import (
    pasted_positions,
    position_of,
    unknown_sites,
    with_position,
    with_sites_created,
)
from pdp_desktop.new_case.spellings import Likeness, likenesses, with_sites_merged

__all__ = [
    "FIGURES",
    "NO_POSITION",
    "Founded",
    "Likeness",
    "OwnList",
    "Port",
    "Proposal",
    "figure_in",
    "figures_wanted",
    "found_case",
    "gaps",
    "likenesses",
    "lists_alone",
    "lists_in",
    "own_list",
    "pasted_positions",
    "position_of",
    "proposals",
    "questions",
    "unknown_sites",
    "unplaced",
    "with_dp",
    "with_position",
    "with_proposals_marked",
    "with_sites_created",
    "with_sites_merged",
    "without_dp",
]
