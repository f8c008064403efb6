"""Finds the berth cuts that the master's routes break.

Routes start as early as they can, so most of their clashes would end if a ship waited, and cutting those off
only makes work. A stop is therefore counted just where it cannot get out of the way, until it is known to be
contended for.
"""

from collections.abc import Iterator

import numpy as np

from solver.engine.network import Flags, Floats, Network
from solver.routes.relaxation.columns import FREES, PLACE, START, SURELY, TAKES, Columns, Paths
from solver.routes.relaxation.master_cuts import BRIEF, EARLY, Cuts

LEAST_EXCESS = 0.02  # ships, at a moment
LEAST_SPAN_EXCESS = 0.05
BUSY = 0.7  # the share of a site's time, over some period, from which its stops count as contended for


def busy_stops(network: Network) -> Flags:
    """[stop] whether it lies in a period that the windows and closures alone nearly fill."""
    a, busy = network.arrays, np.zeros(len(network.berth_of), np.bool_)
    for place in np.flatnonzero(a.quays["berths"]):
        stops = np.flatnonzero(a.place == place)
        opens, due = a.opens[:, stops].min(axis=0), network.latest_end[stops]
        after, before = opens >= opens[:, None], due <= due[:, None]
        work = (after * a.handling_hours[:, stops].min(axis=0)) @ before.T / a.quays["berths"][place]
        for _, begins, ends in a.closures[a.closures["place"] == place].tolist():
            work += np.maximum(np.minimum(ends, due) - np.maximum(begins, opens)[:, None], 0.0)
        full = (work > BUSY * (due - opens[:, None])) & (after.astype(int) @ before.T > 2)
        busy[stops] = ((full @ before) & after).any(axis=0)
    return busy


def berth_cuts(network: Network, used: Columns, weights: Floats, contended: Flags) -> Cuts:
    """At moments or, at a site where there are none, over spans."""
    a = network.arrays
    calls = used.berthing[..., PLACE] >= 0
    stops, weights = used.path[calls], weights[np.nonzero(calls)[0]]
    berthing = np.where(contended[stops, None], used.berthing[calls], _held_back_fully(network, used)[calls])
    meeting = _meeting(stops, berthing, network.moorings["place"])
    stops, berthing, weights = stops[meeting], berthing[meeting], weights[meeting]
    # A span's toll is priced by the stop's start, which needs one handling time for all ships.
    spanning = (a.handling_hours[0] > BRIEF) & (not np.ptp(a.handling_hours, axis=0).any())
    found: list[tuple[float, int, float, float, int]] = []
    for place in np.unique(berthing[:, PLACE]).astype(int).tolist():
        here, berths = berthing[:, PLACE] == place, int(a.quays["berths"][place])
        moored_until = network.moorings["ends"][network.moorings["place"] == place]
        if weights[here].sum() + len(moored_until) > berths + LEAST_EXCESS:
            moments = list(_crowded_moments(berthing[here], weights[here], berths, moored_until))
            found += [(limit, place, moment, moment, -1) for limit, moment in moments]
            if not moments:
                spans = _crowded_spans(stops[here], berthing[here], weights[here], berths, spanning)
                found += [(berths, place, *span) for span in spans]
    return Cuts.at_berths(used.rows.shape[1], found)


def _meeting(stops: Paths, berthing: Floats, moorings: np.ndarray) -> Flags:
    """The calls that may overlap another stop's, or a mooring. No others are in a broken cut."""
    place, takes, frees = berthing[:, PLACE], berthing[:, [TAKES, SURELY]].min(axis=1), berthing[:, FREES]
    names, first, stop = np.unique(stops, return_index=True, return_inverse=True)
    earliest, latest = np.full(len(names), np.inf), np.full(len(names), -np.inf)
    np.minimum.at(earliest, stop, takes)
    np.maximum.at(latest, stop, frees)
    rivals = (place[first, None] == place[first]) & ~np.eye(len(names), dtype=np.bool_)
    overlap = rivals[stop] & (takes[:, None] < latest) & (earliest < frees[:, None])
    return np.asarray(overlap.any(axis=1) | np.isin(place, moorings))


def _held_back_fully(network: Network, used: Columns) -> Floats:
    """The routes' berthing, were each berth taken as late and freed as early as the route allows."""
    a, ship, end = network.arrays, used.ship[:, None], 2 * len(network.cargoes) + 1
    stops = np.where(used.path >= 0, used.path, end - 1)
    following = np.column_stack([np.full(len(used), end), stops[:, :-1]])
    hours = a.handling_hours[ship, stops] + a.leg_hours[ship, a.place[stops], a.place[following]]
    to_go = np.where(used.path >= 0, hours, 0.0).cumsum(axis=1)
    by = np.minimum(a.closes[ship, stops], np.minimum(a.closes, a.due)[ship, following] - hours)
    latest = np.maximum(np.minimum.accumulate(by + to_go, axis=1) - to_go, used.berthing[..., START])

    late = used.berthing.copy()
    goes_on = np.roll(late[..., PLACE], -1, axis=1) == late[..., PLACE]
    stay_begun = np.maximum(late[..., TAKES], np.roll(latest, -1, axis=1))
    waits_from = np.where(goes_on, network.latest_end[np.roll(stops, -1, axis=1)], np.inf)
    moored = (np.roll(used.path, -1, axis=1) < 0) & (late[..., PLACE] == a.moored_at[ship])
    late[..., TAKES] = np.where(moored, late[..., TAKES], np.where(goes_on, stay_begun, latest))
    late[..., START], late[..., SURELY] = latest, np.minimum(waits_from, latest)
    return late


def _crowded_moments(
    berthing: Floats, weights: Floats, berths: int, moored_until: Floats
) -> Iterator[tuple[int, float]]:
    """With the berths that are free then. Of moments with the same stays or fewer, one is enough."""
    ends = np.unique(np.append(berthing[:, FREES], moored_until))
    begun = berthing[:, TAKES] + BRIEF < ends[:, None]
    there = (begun & (ends[:, None] <= berthing[:, FREES])) @ weights
    free = berths - (moored_until >= ends[:, None] - EARLY).sum(axis=1)
    worth = (there > free + LEAST_EXCESS) & (np.diff(begun.sum(axis=1), prepend=0) > 0)
    return zip(free[worth].tolist(), (ends[worth] - EARLY).tolist(), strict=True)


def _crowded_spans(
    stops: Paths, berthing: Floats, weights: Floats, berths: int, spanning: Flags
) -> Iterator[tuple[float, float, int]]:
    """For each stop, the span that it and the others overfill most."""
    times = np.unique(berthing[:, FREES])
    begun, held = (berthing[:, field] + BRIEF < times[:, None] for field in (START, SURELY))
    lasting = berthing[:, FREES] >= times[:, None]
    throughout = np.triu((held * weights) @ lasting.T, 1)
    # One stop adds one ship at most, so few spans can be overfull.
    first, last = np.nonzero(throughout > berths - 1 + LEAST_SPAN_EXCESS)
    names, stop_of = np.unique(stops, return_inverse=True)
    gain = (lasting[first] & begun[last]).astype(np.int8) - (held[first] & lasting[last])
    load = throughout[first, last, None] + gain @ (
        weights[:, None] * (stop_of[:, None] == np.arange(len(names)))
    )
    for column in np.flatnonzero(
        (load.max(axis=0, initial=0.0) > berths + LEAST_SPAN_EXCESS) & spanning[names]
    ):
        best = np.flatnonzero(load[:, column] > load[:, column].max() - 1e-6)[-1]
        yield times[first[best]] - EARLY, times[last[best]] - EARLY, int(names[column])
