"""Reads the master's fractional solution for what to decide next."""

from collections.abc import Container
from itertools import chain, zip_longest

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


def candidate_splits(master: Master, network: Network, known: Container[Split]) -> dict[Split, Floats]:
    """The most promising first, with how much of the solution each half bars.

    Of splits that bar the same routes, only the first and the known ones.
    """
    (used, weights), left_out, n = master.support, master.left_out, len(network.cargoes)
    moved: dict[Split, Floats] = {}
    patterns = set()
    by_company, by_ship = _company_splits(used, weights, network), _ship_splits(master, network)
    by_time = [
        split for tolls, split in _timing_splits(master, only_tolled=True) if tolls > master.terms.unit / 10
    ]
    for split in filter(
        None,
        chain(*zip_longest(by_time, _leaving_splits(master), by_company[::2], by_ship, by_company[1::2])),
    ):
        barred = np.array([half.bars_route(used, n) for half in split])
        pattern = frozenset(half.tobytes() for half in barred)
        if pattern not in patterns or split in known:
            patterns.add(pattern)
            leaving = [
                left_out[h.cargo] * (not h.choices[-1]) if isinstance(h, Assignment) else 0.0 for h in split
            ]
            moved[split] = barred @ weights + leaving + FRACTION
    return moved


def timing_split(master: Master, network: Network) -> Split | None:
    """For a whole solution that mixes timings at the berths. The half with more of it comes first.

    None if each ship's routes hold the same berths at the same times, for then any of them will do.
    """
    if timings := _timing_splits(master):
        return timings[0][1]
    used, weights = master.support
    route, position = np.nonzero(used.berthing[..., PLACE] >= 0)
    stops, before = used.path[route, position], used.before(len(network.cargoes))[route, position]
    for stop in np.unique(stops).tolist():
        if np.ptp(before[stops == stop]):
            after = int(before[stops == stop][weights[route][stops == stop].argmax()])
            return Succession(stop, after, True), Succession(stop, after, False)
    return None


def _timing_splits(master: Master, only_tolled: bool = False) -> list[tuple[float, Split]]:
    """For each stop with several starts, the best split, with the tolls that it moves. The most first."""
    if not master.columns.timed:
        return []
    used, weights = master.support
    duals = master.duals
    tolled = duals.cuts.of_berths & (duals.penalties > 0)
    cuts, tolls = duals.cuts[tolled], duals.penalties[tolled]
    route, position = np.nonzero(used.berthing[..., PLACE] >= 0)
    stops, stays, weights = used.path[route, position], used.berthing[route, position], weights[route]
    covers = np.zeros((len(stops), len(cuts)))
    covers[cuts.covered(stops, stays)[::-1]] = 1.0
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
    timings = _timing_splits(master, only_tolled=True)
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


def _company_splits(used: Columns, weights: Floats, network: Network) -> list[Split]:
    n = len(network.cargoes)
    share = company_shares(used, weights, n)
    evenness = np.minimum(share, (weights @ used.rows[:, :n])[:, None] - share)
    # Which of two cargoes is loaded first at one platform is mostly a tie.
    place = network.arrays.place[:n]
    evenness[:, :n][place[:, None] == place] *= 0.3
    cargoes, others = np.nonzero(evenness > 0.05)
    order = np.argsort(-evenness[cargoes, others], kind="stable")[:100]
    pairs = [(int(cargoes[i]), None if others[i] == n else int(others[i])) for i in order]
    return [(Company(*pair, True), Company(*pair, False)) for pair in pairs]


def _leaving_splits(master: Master) -> list[Split]:
    """Whether a cargo is carried at all."""
    evenness = np.minimum(master.left_out, 1 - master.left_out)
    carried = (True,) * (master.columns.rows.shape[1] - len(evenness)) + (False,)
    return [
        (Assignment(cargo, carried), Assignment(cargo, tuple(not choice for choice in carried)))
        for cargo in np.argsort(-evenness, kind="stable")[: np.count_nonzero(evenness > 0.05)].tolist()
    ]


def _ship_splits(master: Master, network: Network) -> list[Split]:
    """For each cargo, the most even split of the fleet into smaller and larger ships."""
    order = np.append(np.argsort(network.arrays.peak_limit[:, -1], kind="stable"), len(network.ships))
    below = np.cumsum(master.shares[:, order], axis=1)
    evenness = np.minimum(below, 1 - below)
    splits: list[Split] = []
    for cargo in np.argsort(-evenness.max(axis=1), kind="stable").tolist():
        if evenness[cargo].max() > 2 * FRACTION:
            best = np.flatnonzero(evenness[cargo] > evenness[cargo].max() - FRACTION)
            smaller = np.isin(np.arange(len(order)), order[: best[len(best) // 2] + 1])
            splits.append(
                (Assignment(cargo, tuple(smaller.tolist())), Assignment(cargo, tuple((~smaller).tolist())))
            )
    return splits[:50]
