"""Finds the berth cuts that the master's routes break.

Routes start as early as they can, so most of their clashes would end if a ship waited, and cutting those off
only makes work. A stop is therefore counted just where it cannot get out of the way, until it is known to be
contended for.
"""

import numpy as np

from solver.engine.network import Flags, Floats, Network
from solver.routes.relaxation.columns import FREES, PLACE, START, SURELY, TAKES, Columns
from solver.routes.relaxation.crowding import Calls, Crowds, find_crowds
from solver.routes.relaxation.master_cuts import BRIEF, Cuts
from solver.timing import clashing_stops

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
    a, moorings = network.arrays, network.moorings
    calls = used.berthing[..., PLACE] >= 0
    stops, weights = used.path[calls], weights[np.nonzero(calls)[0]]
    berthing = np.where(contended[stops, None], used.berthing[calls], _held_back_fully(network, used)[calls])
    moored = np.full((len(moorings), FREES + 1), np.inf)
    moored[:, PLACE], moored[:, FREES] = moorings["place"], moorings["ends"]
    berthing = np.concatenate([berthing, moored])
    order = np.lexsort((berthing[:, FREES], berthing[:, PLACE]))
    stops, weights = np.pad(stops, (0, len(moorings)))[order], np.pad(weights, (0, len(moorings)))[order]

    # A span's toll is priced by the stop's start, which needs one handling time for all ships.
    spanning = (a.handling_hours[0] > BRIEF) & (not np.ptp(a.handling_hours, axis=0).any())
    crowds = Crowds(
        float(LEAST_EXCESS),
        float(LEAST_SPAN_EXCESS),
        spanning,
        np.empty((len(order), 5)),
        np.zeros((len(spanning), 3)),
        np.empty(len(spanning)),
        np.empty(len(order), np.intp),
    )
    count = find_crowds(Calls(berthing[order], stops.astype(np.intp), weights), a.quays, moorings, crowds)
    return Cuts.at_berths(used.rows.shape[1], crowds.found[:count])


def note_clashes(network: Network, plan: Columns, contended: Flags) -> None:
    """Stops that no timing keeps apart are contended for from now on."""
    for stop in clashing_stops(network.case, network.plan(plan.routes(network))):
        contended[network.stop_numbers[stop]] = True


def cuts_against(network: Network, plan: Columns, contended: Flags) -> Cuts:
    """First where no timing mends its clashes, and else anywhere."""
    note_clashes(network, plan, contended)
    whole = np.ones(len(plan))
    return berth_cuts(network, plan, whole, contended) or berth_cuts(
        network, plan, whole, np.ones_like(contended)
    )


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
