"""What berths, closures and the buffer add to a step of the labelling search, in either direction.

A berth cut charges a toll to each stay that covers its moment. Summed over a site's cuts, the toll of a stay
is a level at its end less the level at its start. So a label is credited on entering a site and charged on
leaving it. An earlier label then never has the dearer future, and holding back can pay only on entering,
and only until one of the moments.
"""

import numpy as np

from solver.engine.jit import index, inlined
from solver.engine.network import Floats, Ints, Network, Records
from solver.routes.states import SLACK

# By stop, in the times of one direction. Handling lasts from `enter` to `leave` hours after a label's time.
STOP_RULES = np.dtype(
    [
        ("due", np.float64),  # the latest arrival
        ("floor", np.float64),  # the same seen from the sink: the next arc leaves no sooner
        ("enter", np.float64),
        ("leave", np.float64),
        ("berth", np.int64),  # the place, if its berths are limited, else -1
        ("first_closure", np.int32),
        ("last_closure", np.int32),
    ]
)
# A place's moments in order, ending with infinity. The level holds before the moment.
MARK = np.dtype([("moment", np.float64), ("level", np.float64)])


def stop_rules(network: Network, k: int) -> tuple[tuple[Records, Records], tuple[Records, Records]]:
    """The rules and the closures, forward and then backward. The backward ones are a hair looser."""
    a = network.arrays
    forward = np.zeros(len(a.place) if a.has_site_rules else 0, STOP_RULES)
    backward, mirrored = forward.copy(), a.closures[::-1].copy()
    if a.has_site_rules:
        for rules in (forward, backward):
            rules["berth"] = network.berth_of
            rules["berth"][-2] = a.moored_at[k]
            for end in ("first_closure", "last_closure"):
                rules[end] = a.quays[end][a.place]
        forward["due"], forward["floor"], forward["leave"] = a.due[k], -np.inf, a.handling_hours[k]
        backward["due"], backward["floor"] = np.inf, -a.due[k] - SLACK
        backward["enter"], backward["leave"] = SLACK - a.handling_hours[k], -SLACK
        mirrored["begins"], mirrored["ends"] = -mirrored["ends"], -mirrored["begins"].copy()
        mirrored.sort(order=["place", "begins"])
    return (forward, a.closures), (backward, mirrored)


def marks(places: int, place: Ints, moment: Floats, toll: Floats) -> tuple[Ints, Records]:
    """Where each place's marks begin, with a last entry for no place; and the marks, forward and backward."""
    first, table = np.zeros(places + 1, np.int32), np.zeros((2, 1 + len(place) + len(set(place))), MARK)
    table["moment"], at = np.inf, 1
    for site in np.unique(place):
        here = np.flatnonzero(place == site)
        here = here[np.argsort(moment[here])]
        levels, end = np.append(0.0, toll[here].cumsum()), at + len(here)
        table["moment"][:, at:end] = moment[here], -moment[here][::-1]
        table["level"][:, at : end + 1] = levels, -levels[::-1]
        first[site], at = at, end + 1
    return first, table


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
