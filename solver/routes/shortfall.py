"""The tree that finds how many mandatory cargoes must be left out.

Plans on these terms pay one price for each, which dwarfs all that carrying can cost. So a bound rounds up.
"""

import math

import numpy as np

from solver.engine.incumbent import Incumbent
from solver.routes.relaxation.master import UNITS, Terms

CARRYING = 0.002  # the most that all routes together can cost, as a share of the price
MARGIN = 1e-5  # for rounding, likewise


def counting_terms(incumbent: Incumbent) -> Terms:
    a = incumbent.network.arrays
    counted = a.mandatory & (a.bound_to < 0)
    price = incumbent.network.ceiling(np.zeros(len(counted))) / CARRYING
    no_limit = np.array([float(len(counted))])
    return Terms(
        np.where(counted, price, 0.0),
        np.ones_like(counted),
        counted[None],
        no_limit,
        price / UNITS,
        counting=True,
    )


def cutoff_for(left_out: int, terms: Terms) -> float:
    """The bound which shows that no plan leaves out fewer."""
    return (left_out - 1 + CARRYING + 2 * MARGIN) * terms.unit * UNITS


def proven_by(bound: float, terms: Terms, incumbent: Incumbent) -> int:
    """By a bound on the plans that leave out fewer than the best one."""
    return math.ceil(min(bound / (terms.unit * UNITS) - CARRYING - MARGIN, incumbent.result.left_out))
