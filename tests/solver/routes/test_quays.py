"""Pricing with tolls, closures and buffers, against every route of a small case at each timing."""

import os
from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from solver.check import check_route
from solver.engine.compiling import compile_case
from solver.plan import Plan
from solver.planning.committed.commitments import salvage
from solver.routes.branching import timing_split
from solver.routes.parameters import RouteParameters
from solver.routes.pricing.desk import OutOfLabels
from solver.routes.pricing.graph import build_graph
from solver.routes.pricing.pricer import Pricer
from solver.routes.pricing.unstored import Unstored
from solver.routes.relaxation.berth_cuts import berth_cuts
from solver.routes.relaxation.columns import FREES, PLACE, TAKES, columns_of_paths, stacked
from solver.routes.relaxation.master import Duals
from solver.routes.relaxation.master_cuts import Cuts
from solver.routes.restrictions import Succession, Timing, barred_routes, restricted_graphs
from solver.stays import stays
from tests.brute_force import all_routes
from tests.cases import harbour_case, queue_case, rivals, window, with_cargo

SEEDS = range(int(os.environ.get("PDP_TEST_SEEDS", "24")))


class Harbour:
    """Random prizes, and tolls at random moments. What a timed route pays is worked out from the checker."""

    def __init__(self, seed, with_slots=False):
        drawn = (harbour_case(1000 * seed + more, 3, 2) for more in range(seed % 2, 1000, 2))
        case = (
            queue_case(seed, 3, 3)
            if seed % 3 == 0
            else next(c for c in drawn if c.limits_berths and not c.downtimes)
        )
        self.case, self.rng = case, np.random.default_rng(seed)
        self.network = network = compile_case(case, salvage(case, Plan()))
        self.n, self.ships = len(network.cargoes), len(network.ships)
        scale = 3000 if seed % 3 == 0 else 50_000
        stops = self.rng.choice(2 * self.n, 5)
        stops = stops[network.berth_of[stops] >= 0]
        moments = (
            network.arrays.opens[0, stops].round()
            + self.rng.integers(0, 14, len(stops))
            + self.rng.uniform(0.1, 0.9, len(stops))
        )
        self.sites = [
            (c.platform, c.terminal)[s // self.n] for s in stops for c in [case.cargoes[s % self.n]]
        ]
        touching = np.where(self.rng.random(len(stops)) < 0.5 * (seed % 4 > 0), stops, -1)
        touching[network.arrays.handling_hours[0, stops] == 0] = -1
        untils = moments + (touching >= 0) * self.rng.uniform(0, 4, len(stops))
        cuts = Cuts.at_berths(
            self.n + self.ships,
            list(zip(np.ones(len(stops)), network.berth_of[stops], moments, untils, touching, strict=True)),
        )
        prizes = np.append(self.rng.uniform(0, 2 * scale, self.n), np.zeros(self.ships))
        tolls = self.rng.uniform(0, scale / 2, len(stops))
        # Subset rows with the berth cuts as slots. Without tolls, only a slot makes a ship wait.
        self.slot_parts = np.zeros((0, len(stops)), int)
        if with_slots:
            parts = self.rng.integers(0, 3, (4, self.n + self.ships + len(stops))) * [[4], [4], [3], [6]] % 12
            parts[0, self.n :] = [8] * self.ships + [4] * len(stops)  # any slot filled makes a whole
            subsets, self.slot_parts = (
                Cuts.of_subsets(parts[:, : len(prizes)].astype(np.uint8)),
                parts[:, len(prizes) :],
            )
            for slots, row in zip(subsets.slots, self.slot_parts, strict=True):
                slots[: np.count_nonzero(row)] = cuts.as_slots()[row > 0]
                slots["parts"][: np.count_nonzero(row)] = row[row > 0]
            cuts += subsets
            tolls = np.append(tolls * (seed % 2), self.rng.uniform(0, scale / 2, 4))
        self.duals = Duals(prizes, np.zeros(1), cuts, tolls)
        self.graphs = [build_graph(network, k, 10**6) for k in range(self.ships)]
        self.unstored = [Unstored.of(network, k) for k in range(self.ships)]
        self.pricer = Pricer(
            network, RouteParameters(labels=100_000, storing_width=np.inf), scale, lambda work: None
        )
        self.spans = [
            [network.origin + timedelta(hours=float(h)) for h in span]
            for span in zip(moments, untils, strict=True)
        ]
        found = [entry for k in range(self.ships) for entry in self._timed_routes(k)]
        ships, paths, starts, tolls = zip(*found, strict=True)
        self.routes = columns_of_paths(network, np.array(ships, np.int32), stacked(paths), stacked(starts))
        self.reduced = self.routes.cost - self.routes.rows @ self.duals.rows + tolls
        self.cheapest = np.array([self.reduced[self.routes.ship == k].min() for k in range(self.ships)])

    def _timed_routes(self, k):
        case, network = self.case, self.network
        ship = case.ship[network.ships[k]]
        for stops, _ in all_routes(case, ship):
            numbers = [network.stop_numbers[stop] for stop in stops]
            if set(network.arrays.bound_to[np.array(numbers, int) % self.n]) - {-1, k}:
                continue
            for held in self._timings(ship, stops, {}, 0):
                voyage = check_route(case, ship, stops, held)
                starts = np.array([[*(network.hours(call.start) for call in voyage.calls[::-1]), -1.0]])
                counted = [self._counts(voyage, cut) for cut in range(len(self.sites))]
                rows = [c in numbers and network.arrays.bound_to[c] < 0 for c in range(self.n)]
                parts = self.duals.cuts.subsets[len(self.sites) :] @ np.array([*rows, *np.eye(self.ships)[k]])
                parts += self.slot_parts @ [self._fills(voyage, cut) for cut in range(len(self.sites))]
                counted += list(parts // 12)
                path = np.array([[*numbers[::-1], -1]], np.int16)
                yield k, path, starts, self.duals.penalties @ np.array(counted, float)

    def _timings(self, ship, stops, held, first):
        """Each stop from the first on starts at once, or just after any moment of a cut at its site."""
        voyage = check_route(self.case, ship, stops, held)
        if not voyage.breaches:
            yield held
            for index, call in list(enumerate(voyage.calls))[first:]:
                here = [span for site, span in zip(self.sites, self.spans, strict=True) if site == call.site]
                for moment in sorted({m for span in here for m in span if m > call.start}):
                    later = {call.stop: moment + timedelta(seconds=0.01)}
                    yield from self._timings(ship, stops, held | later, index + 1)

    def _counts(self, voyage, cut):
        site, (begins, ends), touching = self.sites[cut], self.spans[cut], self.duals.cuts.stop[cut]
        if touching < 0:
            free = self.case.ship[voyage.ship].available_from
            return any(
                s.site == site and max(s.start, free) < begins <= s.end for s in stays(self.case, [voyage])
            )
        for before, call in zip((None, *voyage.calls), voyage.calls, strict=False):
            waits = (
                before
                and before.site == site
                and self.network.latest_end[self.network.stop_numbers[before.stop]]
                < self.network.hours(begins)
            )
            if self.network.stop_numbers[call.stop] == touching:
                if call.start < ends and call.end >= begins:
                    return True
            elif call.site == site and (call.start < begins or waits) and call.end >= ends:
                return True
        return False

    def _fills(self, voyage, cut):
        site, (begins, ends), touching = self.sites[cut], self.spans[cut], self.duals.cuts.stop[cut]
        return any(
            call.start < ends and call.end >= begins
            if self.network.stop_numbers[call.stop] == touching
            else call.site == site and call.start < begins and call.end >= ends
            for call in voyage.calls
        )

    def least_by_set(self, columns, reduced):
        least = {}
        for rows, cost in zip(columns.rows, reduced, strict=True):
            least[rows.tobytes()] = min(cost, least.get(rows.tobytes(), np.inf))
        return least

    def listed(self, graphs, width):
        pool, _ = self.pricer.list_routes(graphs, self.duals, self.cheapest, width)
        return self.least_by_set(pool, self.duals.reduced_costs(pool))

    def within(self, width, among=True):
        near = among & (self.reduced - self.cheapest[self.routes.ship] < width)
        return self.least_by_set(self.routes[near], self.reduced[near])


harbour = cache(Harbour)
both_ways = pytest.mark.parametrize("with_slots", [False, True])


@both_ways
@pytest.mark.parametrize("seed", SEEDS)
def test_a_column_pays_the_tolls_that_the_checkers_stays_cover(seed, with_slots):
    h = harbour(seed, with_slots)
    assert h.duals.reduced_costs(h.routes) == pytest.approx(h.reduced)


@pytest.mark.parametrize("kept", ["graphs", "unstored"])
@both_ways
@pytest.mark.parametrize("seed", SEEDS)
def test_pricing_finds_each_ships_best_timed_route(seed, with_slots, kept):
    h = harbour(seed, with_slots)
    columns, cheapest, _ = h.pricer.price(getattr(h, kept), h.duals)
    assert np.minimum(cheapest, 0) == pytest.approx(np.minimum(h.cheapest, 0), abs=1e-6)
    for k in np.flatnonzero(h.cheapest < 0):
        assert h.duals.reduced_costs(columns)[columns.ship == k].min() == pytest.approx(h.cheapest[k])


@pytest.mark.parametrize("share", [0.1, 0.6, 1e5])
@both_ways
@pytest.mark.parametrize("seed", SEEDS)
def test_narrowing_and_listing_lose_no_timing_that_counts(seed, with_slots, share):
    h = harbour(seed, with_slots)
    width = share * h.pricer.typical_cost + 0.013
    assert h.listed(h.graphs, width) == pytest.approx(h.within(width))
    for graphs in (h.graphs, h.unstored):
        narrowed = h.pricer.narrow(graphs, h.duals, h.cheapest, width)
        assert h.listed(narrowed, width) == pytest.approx(h.within(width))


def beats(these, those, cuts):
    """[this, that] whether it has the same ship and cargoes, is no dearer, and counts no more in any cut."""
    same = (these.rows[:, None] == those.rows).all(axis=2)
    counts = cuts.coefficients(these)[:, :, None] <= cuts.coefficients(those)[:, None]
    return same & (these.cost[:, None] <= those.cost + 1e-6) & counts.all(axis=0)


@pytest.mark.parametrize("untolled", [0, 2])
@both_ways
@pytest.mark.parametrize("seed", SEEDS)
def test_the_timings_listed_can_replace_any_within_the_width(seed, with_slots, untolled):
    h = harbour(seed, with_slots)
    cuts, penalties = h.duals.cuts, h.duals.penalties
    free = np.arange(len(cuts)) < min(untolled, len(h.sites))
    duals = replace(h.duals, cuts=cuts[~free], penalties=penalties[~free])
    watched = cuts[free | h.duals.tolled]
    reduced = duals.reduced_costs(h.routes)
    cheapest = np.array([reduced[h.routes.ship == k].min() for k in range(h.ships)])
    for width in np.array([0.1, 0.6, 1e5]) * h.pricer.typical_cost + 0.013:
        near = h.routes[reduced - cheapest[h.routes.ship] < width]
        for graphs in (h.graphs, h.pricer.narrow(h.graphs, duals, cheapest, width)):
            pool = h.pricer.list_timings(graphs, duals, cheapest, width, cuts[free])
            assert beats(pool, near, watched).any(axis=0).all()
            assert beats(near, pool, watched).any(axis=0).all()


def two_timings(**limits):
    """Big may load C1 at once, or wait until a cut with no toll has passed."""
    network = compile_case(rivals())
    cut = Cuts.at_berths(4, [(1, network.berth_of[0], 12.5, 12.5, -1)])
    duals = Duals(np.zeros(4), np.zeros(1), cut[:0], np.zeros(0))
    pricer = Pricer(network, RouteParameters(labels=10_000, **limits), 1000, lambda work: None)
    graphs = [build_graph(network, k, 10**6) for k in range(2)]
    return pricer.list_timings(graphs, duals, np.zeros(2), 1e9, cut), cut


def test_of_a_ships_timings_only_the_one_that_frees_a_berth_is_kept():
    pool, cut = two_timings()
    alone = pool[(pool.rows == [True, False, True, False]).all(axis=1)]
    assert cut.coefficients(alone).tolist() == [[0]]
    assert alone.starts(compile_case(rivals()))[0] == pytest.approx(12.5)


@pytest.mark.parametrize("limit", ["pool_timings", "pool_routes"])
def test_too_many_timings_are_refused_rather_than_cut_short(limit):
    with pytest.raises(OutOfLabels):
        two_timings(**{limit: 1})


@pytest.mark.parametrize("seed", SEEDS)
def test_a_split_on_order_or_time_bars_the_same_routes_in_the_master_and_in_the_graphs(seed):
    h = harbour(seed, False)
    stop, after = h.rng.permutation(2 * h.n + 1)[:2].tolist()
    splits = [[Succession(stop % (2 * h.n), after, required) for required in (True, False)]]
    for place, moment in zip(h.duals.cuts.place, h.duals.cuts.moment, strict=True):
        stop = int(np.argmax(h.network.berth_of == place))
        splits.append([Timing(stop, closes=moment - 0.01)])
    for halves in splits:
        barred = [barred_routes(h.routes, h.n, [half]) for half in halves]
        assert len(halves) == 1 or not np.any(barred[0] & barred[1])
        for half, lost in zip(halves, barred, strict=True):
            assert h.listed(restricted_graphs(h.graphs, [half]), 1e9) == pytest.approx(h.within(1e9, ~lost))
            grown = h.pricer.narrow(restricted_graphs(h.unstored, [half]), h.duals, h.cheapest, 1e9)
            assert h.listed(grown, 1e9) == pytest.approx(h.within(1e9, ~lost))


def test_a_clash_gives_one_cut_which_a_ship_escapes_by_waiting_for_the_other():
    network = compile_case(rivals())
    paths = np.array([[2, 0, -1], [3, 1, -1], [3, 1, -1]], np.int16)
    starts = np.array([[25.0, 10, -1], [27, 12, -1], [30, 15, -1]])
    routes = columns_of_paths(network, np.array([0, 1, 1], np.int32), paths, starts)
    contended = np.ones(6, bool)
    assert len(berth_cuts(network, routes, np.array([1.0, 1.0, 0.0]), ~contended)) == 0  # Small can wait
    cuts = berth_cuts(network, routes, np.array([1.0, 1.0, 0.0]), contended)
    assert cuts.coefficients(routes).tolist() == [[1, 1, 0]] and cuts.limit.tolist() == [1]
    assert len(berth_cuts(network, routes, np.array([1.0, 0.0, 1.0]), contended)) == 0


def test_routes_that_differ_only_in_order_are_split_on_the_order():
    case = rivals()
    for name in ("C1", "C2"):
        case = with_cargo(case, name, load_hours=0, load_window=window(12, 40))
    network = compile_case(case)
    paths = np.array([[3, 2, 1, 0, -1], [3, 2, 0, 1, -1]], np.int16)
    routes = columns_of_paths(network, np.zeros(2, np.int32), paths, np.array([[26.0, 22, 12, 12, -1]] * 2))
    cuts = Cuts.of_subsets(routes.rows[:0])

    def mixing(used, weights):
        return SimpleNamespace(
            support=(used, np.array(weights)), columns=used, cuts=cuts, duals=Duals([], [], cuts, np.zeros(0))
        )

    halves = timing_split(mixing(routes, [0.6, 0.4]), network)
    assert [half.bars_route(routes, 2).tolist() for half in halves] == [[False, True], [True, False]]
    assert timing_split(mixing(routes[np.array([0])], [1.0]), network) is None


def test_a_stop_made_half_before_and_half_after_a_moment_is_cut_off_by_a_span():
    """Small loads from 12 to 17 in half the plan. Big's loading meets it whether it starts at 10 or at 15."""
    network = compile_case(with_cargo(rivals(), "C2", load_window=window(12, 12)))
    paths = np.array([[2, 0, -1], [2, 0, -1], [3, 1, -1]], np.int16)
    starts = np.array([[25.0, 10, -1], [30, 15, -1], [27, 12, -1]])
    routes = columns_of_paths(network, np.array([0, 0, 1], np.int32), paths, starts)
    cuts = berth_cuts(network, routes, np.full(3, 0.5), np.ones(6, bool))
    assert cuts.stop.tolist() == [0] and cuts.coefficients(routes).tolist() == [[1, 1, 1]]


def test_listing_keeps_a_wait_that_only_pays_at_a_later_stop():
    """Loading C1 at once fills a slot, which costs nothing until C2 makes a whole with it."""
    network = compile_case(with_cargo(rivals(), "C2", load_window=window(16, 40)))
    cut = Cuts.of_subsets(np.array([[0, 6, 0, 0]], np.uint8))
    cut.slots[0, 0] = (6, network.berth_of[0], 12.5, 12.5, -1)
    duals = Duals(np.zeros(4), np.zeros(1), cut, np.array([700.0]))
    pricer = Pricer(network, RouteParameters(labels=10_000), 1000, lambda work: None)
    graphs = [build_graph(network, k, 10**6) for k in range(2)]
    pool, _ = pricer.list_routes(graphs, duals, np.zeros(2), 1e9)
    both = pool[pool.rows[:, :3].all(axis=1)]
    assert len(both) == 1 and cut.coefficients(both).tolist() == [[0]]


def test_every_berth_cut_found_is_broken_and_no_overfull_moment_is_missed():
    rng, kinds = np.random.default_rng(0), set()
    timed = [h for h in map(harbour, SEEDS) if h.routes.timed]
    # Many light routes seldom overfill a moment, which leaves room for spans.
    for h, (size, lightest, heaviest) in product(timed, [(6, 0.2, 0.6)] * 10 + [(12, 0.1, 0.2)] * 40):
        network, moorings = h.network, h.network.moorings
        used = h.routes[rng.integers(len(h.routes), size=size)]
        weights = rng.uniform(lightest, heaviest, size)
        cuts = berth_cuts(network, used, weights, np.ones(2 * h.n + 2, bool))
        assert np.all(cuts.coefficients(used) @ weights > cuts.limit)

        overfull = set()
        for place, end in used.berthing[used.berthing[..., PLACE] >= 0][:, [PLACE, FREES]].tolist():
            at, takes, frees = (used.berthing[..., field] for field in (PLACE, TAKES, FREES))
            there = ((at == place) & (takes < end - 1e-6) & (frees >= end)).any(axis=1) @ weights
            moored = np.count_nonzero((moorings["place"] == place) & (moorings["ends"] >= end))
            if there + moored > network.arrays.quays["berths"][int(place)] + 0.03:
                overfull.add(place)
        assert overfull <= set(cuts.place[cuts.stop < 0])
        kinds |= set(cuts.stop < 0)
    assert kinds == {True, False}
