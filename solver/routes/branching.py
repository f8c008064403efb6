"""Reads the master's fractional solution for what to decide next."""

import numpy as np

from solver.network import Floats, Network
from solver.routes.columns import Columns
from solver.routes.cuts import FRACTION
from solver.routes.master import Master
from solver.routes.restrictions import Assignment, Company, Restriction, restricted_terms

Split = tuple[Restriction, Restriction]


def choose_split(master: Master, network: Network, cutoff: float, candidates: int) -> Split:
    """Strong branching on the master as it stands, which must be fractional."""
    used, weights = master.support
    by_company = _company_splits(used, weights, network)[: 2 * candidates // 3]
    splits = by_company + _ship_splits(master, network)[: candidates - len(by_company)]
    value, n = master.value, len(network.cargoes)
    room = max(cutoff - value, 1e-6)

    def score(split: Split) -> float:
        values = [
            master.estimate(restricted_terms(master.terms, [half]), half.bars_route(master.columns, n))
            for half in split
        ]
        gains = np.clip(np.array(values) - value, min(room, value + 1) * 1e-5, room)
        return float(gains.prod() * gains.min())

    return max(splits, key=score)


def likeliest(master: Master, network: Network, rng: np.random.Generator) -> list[Restriction]:
    """For a dive: what the fractional master is nearest to deciding. Voyages first, then their ships."""
    used, weights = master.support
    n = len(network.cargoes)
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
    share = np.zeros((n, n + 1))
    for path, weight in zip(used.path.tolist(), weights, strict=True):
        hold: list[int] = []
        for stop in path:
            if stop >= n:
                hold.append(stop - n)
            elif stop >= 0:
                hold.remove(stop)
                share[stop, [*hold, n] if hold else []] += weight
    return share


def _surest(share: Floats, among: np.ndarray, rng: np.random.Generator) -> list[tuple[int, int]]:
    rows, columns = np.nonzero(among)
    order = np.argsort(-share[among] * rng.uniform(0.85, 1.0, len(rows)))[:3]
    return [
        (int(rows[i]), int(columns[i])) for i in order if i == order[0] or share[rows[i], columns[i]] > 0.7
    ]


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
            splits.append((Assignment(cargo, tuple(smaller)), Assignment(cargo, tuple(~smaller))))
    return splits
