"""The route method's thresholds. None affects what is proven, only how soon."""

from dataclasses import dataclass

GIGABYTE = 2**30


@dataclass(frozen=True)
class RouteParameters:
    graph_arcs: int = 8_000_000  # stored over all ships; beyond it, a ship's graph is grown in each round
    ship_arcs: int = 200_000  # the same for one ship, or a quarter of its share: growing is then quicker
    kept_arcs: int = 8000  # of what a round grows, for the ship's core
    lanes: tuple[int, ...] = (2, 16)  # of the beams that come before an exact round
    early_work: int = 30_000_000  # if the beams took less, a low bound precedes the first exact round
    storing_width: float = 0.7  # of the gap, in typical cargoes, under which narrowing may store a ship
    tree_bytes: int = GIGABYTE // 2  # beyond it, waiting nodes keep their decisions only
    labels: int = 2_000_000  # in one search; beyond it, cuts are given up

    opening_moves: int = 60  # of the search, per cargo, before column generation starts
    fitting_moves: int = 400  # likewise, while mandatory cargo is left out
    polishing_moves: int = 200  # likewise, after a dive has found a better plan
    labels_per_move: int = 800  # how the search and pricing share one thread

    routes_per_ship: int = 6  # added in a round of pricing
    core_arcs: int = 800  # per ship, in the part of its graph that is priced between exact rounds
    precision: float = 2e-4  # how near the bound comes to the master's value before cutting or branching
    early_precision: float = 8e-4  # the same in the root's first rounds
    master_routes: int = 700  # beyond it and three for each row, the dearest are dropped

    cuts_per_round: int = 60
    halves_rounds: int = 2  # at the root, before cuts in thirds are sought too
    tailing: float = 1e-4  # the share of the cost that a round must gain, for cutting to go on
    heavy_work: int = 20_000_000  # cutting ends once a round costs this, and three times the first
    most_cuts: int = 500
    root_cut_rounds: int = 60
    root_cut_passes: int = 2  # on the cores alone, between two rounds
    node_cut_rounds: int = 2  # which are such passes, where there are cores
    berth_rounds: int = 12  # of berth cuts, on the way to the root's first bound
    later_berth_rounds: int = 1  # and to any other

    pool_routes: int = 2500  # the most sets of a ship and cargoes that CBC is given
    pool_timings: int = 30_000  # of one ship's routes; beyond it, CBC sees the berths only as tolls
    pool_rounds: int = 3  # of CBC, each with berth cuts against the plan of the one before
    pool_nodes: int = 1000  # the most that CBC explores before we branch
    pool_width: float = 0.0015  # as a share of the cost: a narrower pool is solved only if it closes the node
    pool_share: float = 0.7  # the same, as a share of the gap

    most_trials: int = 3  # of splits, at one node
    slow_root_work: int = 8_000_000  # from which other threads dive without waiting for the first cuts
    dive_share: float = 0.2  # of the effort in the tree
    wide_gap: float = 0.005
    wide_dive_share: float = 0.6  # while the gap is wider than that
