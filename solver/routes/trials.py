"""Strong branching: tries splits on the master, and remembers what each gained."""

from itertools import chain, zip_longest

import numpy as np

from solver.engine.network import Floats
from solver.routes.branching import Split, candidate_splits
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Graphs
from solver.routes.relaxation.master import Master
from solver.routes.restrictions import Restriction, restricted_graphs, restricted_terms

LEAST_TRIALS = 4  # whatever they cost
HOPELESS = 0.6  # a half that gains less than this share of the best split's weaker half ends its trial

Record = dict[Split, Floats]  # what each half last gained, per unit of the solution that it barred


def choose_split(
    master: Master, cores: Graphs, pricer: Pricer, cutoff: float, record: Record, work: float
) -> Split:
    """The master must be fractional. Trials go on while the tree below looks deep, and `work` allows.

    A split gains about the same all over the tree, as each concerns a few days of the plan. So the best on
    record take turns with new ones.
    """
    p, value, unit = pricer.parameters, master.value, master.terms.unit
    room = max(cutoff - value, 1e-8 * unit)
    moved = candidate_splits(master, pricer.network, record)

    def gains_of(split: Split) -> Floats:
        return np.clip(record[split] * moved[split], min(room, abs(value) + unit / 400) * 1e-5, room)

    def score(split: Split) -> float:
        return float(gains_of(split).prod() * gains_of(split).min())

    known = sorted((split for split in moved if split in record), key=score, reverse=True)
    new = [split for split in moved if split not in record]
    order = [split for split in chain(*zip_longest(known, new)) if split][: p.most_trials]
    master.drop_slack_cuts(patience=0)
    leader, least, work = order[0], 0.0, work + master.work + pricer.work
    for tried, split in enumerate(order, 1):
        gains = np.zeros(2)
        for turn, side in enumerate(np.argsort(moved[split]).tolist()):
            gains[side] = np.clip(
                _value_under(split[side], master, cores, pricer, value + least) - value, 0, room
            )
            if not turn and gains[side] < least:
                gains[:] = gains[side]
                break
        record[split] = gains / moved[split]
        leader = max(leader, split, key=score)
        least, levels = HOPELESS * gains_of(leader).min(), room / np.sqrt(gains_of(leader).prod())
        if tried >= p.trials_per_level * levels or (
            tried >= LEAST_TRIALS and master.work + pricer.work > work
        ):
            break
    return leader


def _value_under(half: Restriction, master: Master, cores: Graphs, pricer: Pricer, too_low: float) -> float:
    """The master may just lack the routes that the half needs, so a high value gets a round of pricing."""
    barred = half.bars_route(master.columns, len(pricer.network.cargoes))
    with master.on_trial(restricted_terms(master.terms, [half]), barred) as solved:
        if solved and master.value > too_low:
            columns, _ = pricer.price_quickly(restricted_graphs(cores, [half]), master.duals)
            master.add(master.improving(columns))
            master.solve()
        return master.value
