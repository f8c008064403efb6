"""Which cases the arc model takes on. It imports no solver, so it can be asked before a solve."""

from solver.case import Case

MOST_CARGOES = 50  # the paper's largest; a ship's hold must also fit the bits of one integer
MOST_ARCS = 400_000  # before preprocessing


def too_large(case: Case) -> str | None:
    """What to tell the planner if the arc model will not be built for this case."""
    return size_warning(
        len(case.cargoes),
        sum(1 + len(case.downtimes_of(ship)) for ship in case.ships if not ship.out_of_service),
    )


def size_warning(cargoes: int, ships: int) -> str | None:
    if cargoes > MOST_CARGOES:
        reason = f"it has {cargoes} cargoes, and the limit is {MOST_CARGOES}"
    elif ships * (2 * cargoes) ** 2 > MOST_ARCS:
        reason = (
            f"it has {ships} ships, and the limit for {cargoes} cargoes is {MOST_ARCS // (2 * cargoes) ** 2}"
        )
    else:
        return None
    return (
        f"This case is too large for the arc model: {reason}. "
        "The heuristic makes the plan, with no bound or proof. The method auto gives a bound."
    )
