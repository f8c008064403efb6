"""Strings pieces of work into routes. A piece is one or more voyages, from empty to empty."""

from typing import NamedTuple

import numpy as np

from solver.engine.jit import index, inlined, kernel
from solver.engine.network import Flags, Floats, Ints, Network, Records
from solver.search.legs import arc_cost, start_at
from solver.search.state import Problem, new_problem, records

MOST_LABELS = 200  # that end at one place


class Pieces(NamedTuple):
    stops: Ints  # of one piece after another
    bounds: Ints  # [piece + 1] in `stops`
    clash: Flags  # [piece, piece] they share a cargo
    fits: Records  # [ship, piece] if it arrives by `latest`, it is done `hours` later, or at `earliest`
    origins: Records  # [ship] where and when it is first empty
    labels: Records  # routes under way
    fronts: Ints  # [place, rank] the labels that end there, each later and cheaper than the last
    front_sizes: Ints  # [place]


def new_pieces(a: Problem, pieces: list[tuple[int, ...]], clash: Flags, origins: Records) -> Pieces:
    places = len(a.quays)
    made = Pieces(
        np.array([stop for piece in pieces for stop in piece], np.int32),
        np.cumsum([0, *map(len, pieces)], dtype=np.int32),
        clash,
        records((len(a.ships), len(pieces)), cost=np.inf, detour=0.0, hours=0.0, earliest=0.0, latest=0.0),
        records(len(origins), stop=origins["stop"], leaves=origins["leaves"]),
        records(2 * len(pieces) + 1, stop=0, leaves=0.0, value=0.0, cost=0.0, piece=0, parent=0),
        np.zeros((places, MOST_LABELS), np.int32),
        np.zeros(places, np.int32),
    )
    _fit(a, made)
    return made


def load_kernels(network: Network) -> None:
    """Run each on no work."""
    a, ships = new_problem(network, network.arrays.mandatory), len(network.ships)
    pieces = new_pieces(a, [], np.zeros((0, 0), np.bool_), records(ships, stop=0, leaves=0.0))
    found, paths = records((ships, 1), value=0.0, cost=0.0), np.zeros((ships, 1, 1), np.int32)
    chain(a, pieces, np.zeros((ships, 0), np.bool_), np.zeros(0), found, paths)


@kernel
def _fit(a: Problem, p: Pieces) -> None:
    """The cost stays infinite where the ship cannot sail the piece."""
    for k in range(len(a.ships)):
        for piece in range(len(p.clash)):
            tail, cost, load = index(-1), 0.0, 0.0
            hours, earliest, latest = 0.0, -np.inf, np.inf
            for i in range(p.bounds[piece], p.bounds[piece + 1]):
                head = index(p.stops[i])
                stop = a.stops[k, head]
                if tail >= 0:
                    hours += a.legs[k, a.stops[k, tail].place, stop.place].hours
                    cost += arc_cost(a, k, tail, head)
                start = start_at(a, k, tail, head, earliest, load) if tail >= 0 else stop.opens
                if start > stop.closes or (head < len(a.cargoes) and not a.may_carry[k, head]):
                    cost = np.inf
                    break
                latest = min(latest, min(stop.closes, stop.due) - hours)
                hours, earliest = hours + stop.handling_hours, start + stop.handling_hours
                tail, cost, load = head, cost + stop.handling_cost, load + stop.volume
            fit = p.fits[k, piece]
            fit.cost, fit.hours, fit.earliest, fit.latest = cost, hours, earliest, latest
            # A piece that is worth less than this is of no use, even on the ship's way.
            first = a.stops[k, p.stops[p.bounds[piece]]].place
            fit.detour = cost - a.legs[k, first, a.stops[k, p.stops[p.bounds[piece + 1] - 1]].place].cost


@kernel
def chain(a: Problem, p: Pieces, allowed: Flags, worth: Floats, found: Records, paths: Ints) -> None:
    """For each ship, a few routes of low value, which is their cost less the worth of their pieces.

    Pieces are taken in the order given. `found[ship, rank]` gets a value and a cost, and `paths[ship, rank]`
    the pieces, last first. Values come in as the most that is wanted.
    """
    for k in range(len(a.ships)):
        for place in range(len(p.front_sizes)):
            p.front_sizes[place] = 0
        origin = p.labels[0]
        origin.stop, origin.leaves, origin.parent = p.origins[k].stop, p.origins[k].leaves, -1
        origin.value, origin.cost = 0.0, 0.0
        count = index(1)
        _enter(a, p, k, index(0))
        for piece in range(len(worth)):
            if allowed[k, piece] and p.fits[k, piece].detour < worth[piece]:
                count = _extend(a, p, k, piece, worth[piece], count)
        for label in range(count):
            _finish(a, p, k, label, found, paths)


@inlined
def _extend(a: Problem, p: Pieces, k: int, piece: int, worth: float, count: int) -> int:
    """Add the cheapest label that ends with this piece, and the cheapest that ends it at its earliest."""
    fit, head = p.fits[k, piece], index(p.stops[p.bounds[piece]])
    cheap, prompt = p.labels[count], p.labels[count + 1]
    cheap.value, prompt.value = np.inf, np.inf
    for place in range(len(p.front_sizes)):
        for rank in range(p.front_sizes[place] - 1, -1, -1):
            parent = index(p.fronts[place, rank])
            label = p.labels[parent]
            arrives = label.leaves + a.legs[k, place, a.stops[k, head].place].hours
            if arrives > fit.latest:
                continue
            cost = arc_cost(a, k, label.stop, head) + fit.cost
            value, leaves = label.value + cost - worth, max(arrives + fit.hours, fit.earliest)
            if value >= prompt.value:
                break
            new = prompt if leaves == fit.earliest else cheap
            if value < new.value and not _repeats(p, parent, piece):
                new.value, new.cost, new.leaves, new.parent = value, label.cost + cost, leaves, parent
    kept = count
    for made in range(count, count + 2):
        new, slot = p.labels[made], p.labels[kept]
        if new.value < (np.inf if made > count else prompt.value):
            slot.value, slot.cost, slot.leaves, slot.parent = new.value, new.cost, new.leaves, new.parent
            slot.stop, slot.piece = p.stops[p.bounds[piece + 1] - 1], piece
            kept += _enter(a, p, k, kept)
    return kept


@inlined
def _repeats(p: Pieces, label: int, piece: int) -> bool:
    while label > 0 and not p.clash[piece, p.labels[label].piece]:
        label = p.labels[label].parent
    return label > 0


@inlined
def _enter(a: Problem, p: Pieces, k: int, label: int) -> bool:
    """Put the label in the front of its place, unless one there is as early and as cheap."""
    new = p.labels[label]
    place = a.stops[k, new.stop].place
    at = size = index(p.front_sizes[place])
    while at > 0 and p.labels[p.fronts[place, at - 1]].leaves > new.leaves:
        at -= 1
    if size == MOST_LABELS or (at > 0 and p.labels[p.fronts[place, at - 1]].value <= new.value):
        return False
    end = at
    for rank in range(at, size):
        other = index(p.fronts[place, rank])
        if p.labels[other].value < new.value:
            p.fronts[place, end], label = label, other
            end += 1
    p.fronts[place, end], p.front_sizes[place] = label, end + 1
    return True


@inlined
def _finish(a: Problem, p: Pieces, k: int, label: int, found: Records, paths: Ints) -> None:
    """The route that ends after this label takes the place of the worst found, if it is better."""
    last, end, worst = p.labels[label], 2 * len(a.cargoes) + 1, 0
    for rank in range(found.shape[1]):
        if found[k, rank].value > found[k, worst].value:
            worst = rank
    home = arc_cost(a, k, last.stop, end)
    if (
        last.value + home < found[k, worst].value
        and start_at(a, k, last.stop, end, last.leaves, 0.0) < np.inf
    ):
        found[k, worst].value, found[k, worst].cost = last.value + home, last.cost + home
        for i in range(paths.shape[2]):
            paths[k, worst, i] = p.labels[label].piece if label > 0 else -1
            label = max(0, p.labels[label].parent)
        if label > 0:
            found[k, worst].cost = np.inf  # too long to write down
