"""Reads the master's fractional solution for what to decide next."""

import numpy as np

from solver.engine.network import Floats, Network
from solver.routes.relaxation.columns import PLACE, START, Columns
from solver.routes.relaxation.cuts import FRACTION
from solver.routes.relaxation.master import Master
from solver.routes.relaxation.master_cuts import BRIEF, EARLY
from solver.routes.restrictions import Assignment, Company, Restriction, Succession, Timing

HIGH_TOLLS = 8  # in the master's units
DOUBTS_PER_DECISION = 12  # cargoes in doubt, for each further decision in one step of a dive

Split = tuple[Restriction, Restriction]


def timing_split(master: Master, network: Network) -> Split | None:
    """For a whole solution that mixes timings at the berths. The half with more of it comes first.

    None if each ship's routes hold the same berths at the same times, for then any of them will do.
    """
    if timings := timing_splits(master):
        return timings[0][1]
    used, weights = master.support
    route, position = np.nonzero(used.berthing[..., PLACE] >= 0)
    stops, before = used.path[route, position], used.before(len(network.cargoes))[route, position]
    for stop in np.unique(stops).tolist():
        if np.ptp(before[stops == stop]):
            after = int(before[stops == stop][weights[route][stops == stop].argmax()])
            return Succession(stop, after, True), Succession(stop, after, False)
    return None


def timing_splits(master: Master, only_tolled: bool = False) -> list[tuple[float, Split]]:
    """For each stop with several starts, the best split, with the tolls that it moves. The most first."""
    if not master.columns.timed:
        return []
    used, weights = master.support
    duals = master.duals
    tolled = duals.cuts.of_berths & (duals.penalties > 0)
    tolls = duals.penalties[tolled]
    route, position = np.nonzero(used.berthing[..., PLACE] >= 0)
    stops, stays, weights = used.path[route, position], used.berthing[route, position], weights[route]
    covers = duals.cuts.covered(stops, stays)[:, tolled]
    found = []
    for stop in np.unique(stops[covers.any(axis=1)] if only_tolled else stops).tolist():
        mine = np.flatnonzero(stops == stop)
        mine = mine[np.argsort(stays[mine, START])]
        gaps = np.diff(stays[mine, START])
        if not (gaps > BRIEF).any():
            continue
        share, use = weights[mine].cumsum(), (covers[mine] * weights[mine, None]).cumsum(axis=0)
        sooner, later = share[:-1], share[-1] - share[:-1]
        # How differently the two halves use the moments that are contended for.
        moved = abs(use[:-1] * later[:, None] - (use[-1] - use[:-1]) * sooner[:, None]) @ tolls
        at = int(
            np.argmax(np.where(gaps > BRIEF, moved + 1e-9 * master.terms.unit * gaps * sooner * later, -1))
        )
        time = float(stays[mine[at + 1], START])
        halves = (Timing(stop, closes=time - EARLY), Timing(stop, opens=time))
        found.append((float(moved[at]), halves if sooner[at] > later[at] else halves[::-1]))
    return sorted(found, key=lambda entry: -entry[0])


def likeliest(master: Master, network: Network, rng: np.random.Generator) -> list[Restriction]:
    """For a dive: what the fractional master is nearest to deciding. Voyages, and then ships."""
    used, weights = master.support
    n = len(network.cargoes)

    # Most doubts about times go with those about voyages. One on which high tolls hang may hide a dead end.
    timings = timing_splits(master, only_tolled=True)
    if timings and timings[0][0] > HIGH_TOLLS * master.terms.unit:
        return [timings[0][1][int(rng.random() < 0.25)]]
    share = company_shares(used, weights, n)[:, :n]
    doubtful = (share > 0.05) & (share < (weights @ used.rows[:, :n])[:, None] - 0.02)
    if doubtful.any():
        pairs = _surest(share, doubtful, rng)
        return [Company(cargo, other, True) for cargo, other in pairs]
    share = master.shares
    pairs = _surest(share, (share > 5 * FRACTION) & (share < 1 - 5 * FRACTION), rng)
    return [Assignment(cargo, tuple(np.arange(share.shape[1]) == choice)) for cargo, choice in pairs]


def company_shares(used: Columns, weights: Floats, n: int) -> Floats:
    """[cargo, other] how much of it is loaded with the other on board; the last column is with any."""
    pairs, amounts = [], []
    for path, weight in zip(used.path.tolist(), weights.tolist(), strict=True):
        hold: list[int] = []
        for stop in path:
            if stop >= n:
                hold.append(stop - n)
            elif stop >= 0:
                hold.remove(stop)
                if hold:
                    pairs += [stop * (n + 1) + other for other in (*hold, n)]
                    amounts += [weight] * (len(hold) + 1)
    return np.bincount(np.array(pairs, np.intp), amounts, n * (n + 1)).reshape(n, n + 1).astype(np.float64)


def _surest(share: Floats, among: np.ndarray, rng: np.random.Generator) -> list[tuple[int, int]]:
    rows, columns = np.nonzero(among)
    order = np.argsort(-share[among] * rng.uniform(0.85, 1.0, len(rows)))
    # A large case cannot afford a round of pricing for each decision.
    boldly = 1 + len(np.unique(rows)) // DOUBTS_PER_DECISION
    chosen: dict[int, int] = {}
    for i in order[: boldly + 2].tolist():
        row, column = int(rows[i]), int(columns[i])
        if not chosen or share[row, column] > (0.7 if boldly == 1 else 0.5):
            chosen.setdefault(row, column)
    return list(chosen.items())
