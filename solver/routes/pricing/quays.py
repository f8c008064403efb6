"""What berths, closures and the buffer add to a step of the labelling search, in either direction.

A berth cut at a moment charges a toll to each stay that covers it. Summed over a site's cuts, the toll of a
stay is a level at its end less the level at its start. So a label is credited on entering a site and charged
on leaving it, and an earlier label never has the dearer future. A cut over a span charges a stop by its
start, and by the stop before it. Holding back pays only until one of these tolls falls.
"""

import numpy as np

from solver.engine.jit import index, inlined
from solver.engine.network import Floats, Ints, Network, Records
from solver.routes.pricing.states import SLACK
from solver.routes.relaxation.master_cuts import EARLY, Cuts
from solver.routes.relaxation.slots import filling_limits

# By stop, in one direction's times. Handling lasts from `enter` to `leave` hours after a label's time.
STOP_RULES = np.dtype(
    [
        ("due", np.float64),  # the latest arrival
        ("floor", np.float64),  # the same seen from the sink: the next arc leaves no sooner
        ("enter", np.float64),
        ("leave", np.float64),
        ("nudge", np.float64),  # how far past a mark a label is held
        ("latest_end", np.float64),  # in forward time
        ("berth", np.int64),  # the place, if its berths are limited, else -1
        ("first_closure", np.int32),
        ("last_closure", np.int32),
    ]
)
# Each stop's and then each place's moments in order, ending with infinity. A level holds before its moment.
# All that have no toll share the first mark.
MARK = np.dtype([("moment", np.float64), ("level", np.float64)])
SPAN_TOLL = np.dtype(
    [
        ("berth", np.int32),
        ("stop", np.int32),
        ("begins", np.float64),
        ("ends", np.float64),
        ("toll", np.float64),
    ]
)
LOOSE = 2 * SLACK  # the backward search only bounds the forward one, so its rules are a hair looser


def stop_rules(network: Network, k: int) -> tuple[tuple[Records, Records], tuple[Records, Records]]:
    """The rules and the closures, forward and then backward."""
    a = network.arrays
    forward = np.zeros(len(a.place) if a.has_site_rules else 0, STOP_RULES)
    backward, mirrored = forward.copy(), a.closures[::-1].copy()
    if a.has_site_rules:
        for rules in (forward, backward):
            rules["berth"], rules["latest_end"] = network.berth_of, network.latest_end
            rules["berth"][-2] = a.moored_at[k]
            for end in ("first_closure", "last_closure"):
                rules[end] = a.quays[end][a.place]
        forward["due"], forward["floor"], forward["leave"] = a.due[k], -np.inf, a.handling_hours[k]
        backward["due"], backward["floor"] = np.inf, -a.due[k] - LOOSE
        backward["enter"], backward["leave"] = LOOSE - a.handling_hours[k], -LOOSE
        forward["nudge"], backward["nudge"] = EARLY, SLACK / 2
        mirrored["begins"], mirrored["ends"] = -mirrored["ends"], -mirrored["begins"].copy()
        mirrored.sort(order=["place", "begins"])
    return (forward, a.closures), (backward, mirrored)


def marks(network: Network, cuts: Cuts, tolls: Floats) -> tuple[Ints, Records]:
    """Where the marks of each stop, each place and no place begin; and the marks, forward and backward."""
    a, stops = network.arrays, len(network.berth_of)
    first = np.zeros(stops + len(a.quays) + 1, np.int32)
    if not len(cuts):
        return first, np.array([[(np.inf, 0.0)]] * 2, MARK)
    plain = cuts.stop < 0
    cut, stop = np.nonzero((network.berth_of == cuts.place[:, None]) & ~plain[:, None])
    until, end_from = filling_limits(cuts.as_slots(), cut, stop)
    since = end_from - a.handling_hours[0, stop]
    stop, since, until, toll = (part[until - since > 2 * LOOSE] for part in (stop, since, until, tolls[cut]))

    # A place's level stays up after its moments, and is brought back to nothing at its last mark.
    places, place_tolls = stops + cuts.place[plain], tolls[plain]
    owners = np.unique(np.concatenate([[-1], stop, stops + cuts.place]))
    totals = np.bincount(np.searchsorted(owners, places), place_tolls, len(owners))
    owner = np.concatenate([stop, stop, places, owners])
    rises = np.concatenate([toll, -toll, place_tolls, -totals])
    never = np.full(len(owners), np.inf)
    table = np.zeros((2, len(owner)), MARK)
    forward = (since, until, cuts.moment[plain], never)
    backward = (LOOSE - until, -since - LOOSE, -cuts.moment[plain], never)
    for side, moments in enumerate(map(np.concatenate, (forward, backward))):
        order = np.lexsort((moments, owner))
        table["moment"][side], table["level"][side] = moments[order], rises[order].cumsum() - rises[order]
    table["level"][1] -= totals[np.searchsorted(owners, np.sort(owner))]
    first[owners[1:]] = np.searchsorted(np.sort(owner), owners[1:])
    return first, table


def span_tolls(cuts: Cuts, tolls: Floats) -> Records:
    table = np.zeros(len(cuts), SPAN_TOLL)
    for name, values in zip(
        table.dtype.names or (), (cuts.place, cuts.stop, cuts.moment, cuts.until, tolls), strict=True
    ):
        table[name] = values
    return table[cuts.stop >= 0]


@inlined
def waiting_toll(rules: Records, spans: Records, earlier: int, stop: int, start: float) -> float:
    """For spans that begin while a ship must be waiting at the berth between two stops. Times are forward."""
    toll, end = 0.0, start + rules[stop].leave - rules[stop].enter
    for i in range(len(spans)):
        span = spans[i]
        if (
            span.berth == rules[stop].berth
            and span.stop != stop
            and rules[earlier].latest_end < span.begins <= start
            and span.ends <= end
        ):
            toll += span.toll
    return toll


@inlined
def mark_after(table: Records, mark: int, moment: float) -> int:
    """The first mark, from this one on, that is still to come."""
    mark = index(mark)
    while table[mark].moment <= moment:
        mark += 1
    return mark


@inlined
def after_closures(rules: Records, closures: Records, stop: int, time: float) -> float:
    rule = rules[stop]
    for i in range(rule.first_closure, rule.last_closure):
        if time + rule.enter < closures[i].ends and time + rule.leave > closures[i].begins:
            time = closures[i].ends - rule.enter
    return time
