"""Strong branching: tries the most promising splits on the master, and remembers what each gained."""

import numpy as np

from solver.engine.network import Floats
from solver.routes.branching import Split
from solver.routes.forecast import promising_splits, worth
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs
from solver.routes.relaxation.master import Master, Snapshot
from solver.routes.restrictions import Restriction, restricted_graphs, restricted_terms

SHORTLIST = 20
HOPE = 1.5  # how far a split may beat what is expected of it
HOPELESS = 0.6  # a half that gains less than this share of the best split's weaker half ends its trial
MEMORY = 0.7  # how much of a forecast's last error is expected again

Record = dict[Split, Floats]  # what each half last gained, against its forecast
Halves = dict[Restriction, Snapshot]  # each with the master that it starts from


def choose_split(master: Master, cores: Graphs, pricer: Pricer, cutoff: float, record: Record) -> Halves:
    """The master must be fractional. Trials go on while the next split may beat the best."""
    value, unit = master.value, master.terms.unit
    room = max(cutoff - value, 1e-8 * unit)
    nothing = 1e-3 * min(room, abs(value) + unit / 400)
    master.drop_slack_cuts(patience=0)
    forecast = promising_splits(master, pricer.network, SHORTLIST)
    # A split concerns a few days of the plan, so it fares about the same all over the tree.
    expected = {split: gains * record.get(split, 1.0) ** MEMORY for split, gains in forecast.items()}
    promise = {split: float(worth(np.minimum(gains, room))) for split, gains in expected.items()}
    order = sorted(expected, key=lambda split: (promise[split], float(worth(expected[split]))), reverse=True)

    best, leader = np.zeros(2), Halves()
    for split in order[: pricer.parameters.most_trials]:
        if leader and (worth(best) >= HOPE * promise[split] or best.min() >= room):
            break
        gains, halves, least = expected[split].copy(), Halves(), HOPELESS * best.min()
        for side in np.argsort(gains).tolist():
            reached, halves[split[side]] = _trial(split[side], master, cores, pricer, value + least)
            gains[side] = max(reached - value, nothing)
            if gains[side] < least:
                break
        record[split] = np.clip(gains / forecast[split], 0.01, 3.0)
        gains = np.minimum(gains, room)
        if len(halves) == len(split) and (not leader or worth(gains) > worth(best)):
            best, leader = gains, halves
    return leader


def _trial(
    half: Restriction, master: Master, cores: Graphs, pricer: Pricer, too_low: float
) -> tuple[float, Snapshot]:
    """The master may just lack the routes that the half needs, so a high value gets a round of pricing."""
    barred = half.bars_route(master.columns, len(pricer.network.cargoes))
    with master.on_trial(restricted_terms(master.terms, [half]), barred) as solved:
        if solved and master.value > too_low:
            columns, _ = pricer.price_quickly(restricted_graphs(cores, [half]), master.duals)
            master.add(master.improving(columns))
            master.solve()
        return master.value, master.snapshot()
