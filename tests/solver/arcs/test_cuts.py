from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver.arcs.cuts.family import Flow
from solver.arcs.cuts.separation import FAMILIES, separate
from solver.arcs.states import MOST_STATES
from solver.engine.compiling import compile_case
from solver.options import ARC_CUT_FAMILIES, ArcOptions
from tests.cases import window
from tests.solver.arcs.points import fleet_of, harbour, known_routes, mix, table

OVERFULL = harbour([40, 40, 40]), {"+A +B +C -A -B -C": 0.5, "": 0.5}
BACKWARDS = harbour([10, 10, 10]), {"+A -B +C +B -A -C": 0.5, "": 0.5}
AT_NOON = {"load_window": window(12, 12)}

# Each point keeps flow conservation and pairing, sails only arcs that preprocessing keeps, and breaks its
# cut by 0.5.
BY_HAND = {
    # Three cargoes do not fit. The arcs of +A +B +C carry 0.5 + 0.5, and the ship calls 0.5 at +B.
    "infeasible-path": OVERFULL,
    # The ship calls 0.5 at +B, and no flow gets there without passing -B.
    "precedence": BACKWARDS,
    # 1.5 cargoes are loaded in {+A, +B, +C}. The one arc out, at 0.5, takes two at most.
    "capacity": OVERFULL,
    # The flow of 0.5 into {+C, +B} comes from -B, a successor, so it does not count.
    "subtour": BACKWARDS,
    # +A beside -B and +B beside -A carry 0.5 each, and the ship takes 0.5 of A.
    "generalized-order": BACKWARDS,
    # B and C load at the same moment. They have 0.5 calls each, and 0.5 in all reaches them in time.
    "reachability": (harbour([10, 10, 10], B=AT_NOON, C=AT_NOON), {"+B -B +A +C -C -A": 0.5, "": 0.5}),
    # After +A or +C, +B cannot go on to +D or +E. Those four arcs carry 1, and the ship calls 0.5 at +B.
    "fork": (harbour([40] * 5), {"+A +B +D -A -B -D": 0.25, "+C +B +E -C -B -E": 0.25, "": 0.5}),
}


def violations(family, case, shares):
    network = compile_case(case)
    flow = Flow(fleet_of(network)[0], mix(network, shares))
    assert not flow.x[~flow.reach.arcs].any()
    return [-np.vdot(cut, flow.table) for cut in FAMILIES[family](flow)]


def test_the_settings_name_every_family():
    assert tuple(FAMILIES) == ARC_CUT_FAMILIES


@pytest.mark.parametrize("family", ARC_CUT_FAMILIES)
def test_a_point_worked_by_hand_is_cut_off(family):
    assert pytest.approx(0.5) in violations(family, *BY_HAND[family])


@pytest.mark.parametrize("family", ARC_CUT_FAMILIES)
def test_a_mix_of_valid_routes_is_left_alone(family):
    shares = {"+A +B -A +C -B -C": 0.3, "+C -C +B +A -A -B": 0.3, "+B -B": 0.4}
    assert not violations(family, harbour([40, 40, 40]), shares)


def test_capacity_is_rounded_up_to_whole_voyages():
    """Two cargoes fit, so three take two voyages. The point makes do with one and a half."""
    network = compile_case(harbour([40, 40, 40]))
    walks = ("+A +B -A -B", "+B +C -B -C", "+C +A -C -A")
    flows = mix(network, dict.fromkeys(walks, 0.5))
    loads, discharges, start, end = slice(0, 3), slice(3, 6), 6, 7
    flows[start, loads] = flows[discharges, end] = 1 / 3
    flows[[3, 4, 5], [1, 2, 0]] = 1 / 6
    flow = Flow(fleet_of(network)[0], flows)
    assert flow.x[loads, discharges].sum() == 1.5
    assert pytest.approx(0.5) in [-np.vdot(cut, flows) for cut in FAMILIES["capacity"](flow)]


def test_a_fork_cuts_deeper_than_any_one_of_its_paths():
    assert max(violations("infeasible-path", *BY_HAND["fork"])) == pytest.approx(0.25)


@pytest.mark.parametrize(
    ("walk", "limit"),
    [
        ("+A +B +C -A -B -C", {"forbidden": {("S", "P")}, "draft_limits": {("S", "P"): 60}}),
        ("+A +B -A +C -B -C", {"dp_limits": {("S", "P"): 0}}),
    ],
    ids=["CF", "DP"],
)
def test_a_path_is_infeasible_under_cf_and_dp(walk, limit):
    case, shares = harbour([30, 30, 30]), {walk: 0.5, "": 0.5}
    assert not violations("infeasible-path", case, shares)
    assert violations("infeasible-path", replace(case, **limit), shares)


def test_only_the_most_violated_cuts_of_the_chosen_families_are_kept():
    case, shares = BY_HAND["fork"]
    network = compile_case(case)
    flows = mix(network, shares)[None]
    found = separate(fleet_of(network), flows, ArcOptions(cuts_per_family=1, families=("fork",)))
    ((name, (cut,)),) = found.items()
    assert name == "fork"
    assert cut.least - cut.weights @ flows.ravel()[cut.flows] == pytest.approx(0.5)


def wandering(rng, reach):
    """A mix of random walks on the ship's arcs, which keep no other rule."""
    flows = np.zeros(reach.arcs.shape)
    for share in rng.dirichlet(np.ones(3)):
        stop = reach.size - 2
        for _ in range(10):
            if len(onward := np.flatnonzero(reach.arcs[stop, :-1])):
                stop, tail = rng.choice(onward), stop
                flows[tail, stop] += share
                flows[stop, stop] += share
    return flows


@pytest.mark.parametrize("most_states", [MOST_STATES, 0], ids=["with holds", "holds forgotten"])
def test_no_cut_removes_a_valid_route(most_states):
    checked = Counter()
    for seed in range(24):
        network, routes = known_routes(seed)
        fleet, rng = fleet_of(network, most_states=most_states), np.random.default_rng(seed)
        valid = [np.array([table(network, route).ravel() for route, _ in own]) for own in routes]
        for _ in range(4):
            flows = np.array([wandering(rng, reach) for reach in fleet])
            for family in ARC_CUT_FAMILIES:
                for cut in separate(fleet, flows, ArcOptions(families=(family,)))[family]:
                    ships, places = np.divmod(cut.flows, flows[0].size)
                    for ship in set(ships):
                        assert (valid[ship][:, places] @ cut.weights).min() >= -1e-9, (seed, family)
                        checked[family] += 1
    assert min(checked[family] for family in ARC_CUT_FAMILIES) >= 20, checked
