"""The search's memory. It is a few arrays of records, as compiling takes longer for each array passed."""

from typing import Any, NamedTuple

import numpy as np

from solver.engine.network import Flags, Floats, Ints, Network, Records


class Problem(NamedTuple):
    """The network's `Arrays`, by their names there."""

    stops: Records  # [ship, stop]
    legs: Records  # [ship, place, place] hours, cost, is_move
    cargoes: Records
    ships: Records
    may_carry: Flags
    quays: Records
    closures: Records
    platform_change: float
    has_berths: bool
    has_site_rules: bool


class Fleet(NamedTuple):
    """The plan being changed. Position 0 of a route is the ship's start, and its last position the end."""

    routes: Records  # [ship, position]
    ships: Records
    carrier: Ints  # [cargo] -1 when left out
    trial: Records  # [position] a route for which berths are sought, or the points of an exchange
    bookings: Records  # one for each stop and each ship that is alongside, by place; no ship is -1
    first_booking: Ints  # [place + 1]
    booking_of: Ints  # [stop]


class Scratch(NamedTuple):
    saved: Records  # [ship, position] the routes before the move, and the best ones
    ships: Records
    cargoes: Records
    quotes: Records  # [cargo, ship] its cheapest slot, site rules aside, in the route with this mark
    now: Records  # [0] single figures


def records(shape: Any, **fields: Any) -> Records:
    """Each field takes its type from its first values."""
    table = np.zeros(shape, np.dtype([(name, np.asarray(v).dtype) for name, v in fields.items()], align=True))
    for name, values in fields.items():
        table[name] = values
    return table


def new_problem(network: Network, mandatory: Flags) -> Problem:
    a = network.arrays
    by_stop = (
        "opens closes due handling_hours handling_cost peak_limit arrival_limit volume place after_loading"
    )
    return Problem(
        records(a.opens.shape, **{name: getattr(a, name) for name in by_stop.split()}),
        records(a.leg_hours.shape, hours=a.leg_hours, cost=a.leg_cost, is_move=a.is_move),
        records(len(mandatory), bound_to=a.bound_to, mandatory=mandatory),
        records(
            len(a.start_load), start_load=a.start_load, frozen_count=a.frozen_count, moored_at=a.moored_at
        ),
        a.may_carry,
        a.quays,
        a.closures,
        a.platform_change,
        a.has_berths,
        a.has_site_rules,
    )


def new_fleet(network: Network) -> Fleet:
    a, moorings = network.arrays, network.moorings
    stops = len(a.place) - 2
    places = np.append(a.place[:stops], moorings["place"])
    bookings = records(len(places), ship=len(network.ships), begins=-np.inf, ends=0.0)
    bookings["ends"][stops:] = moorings["ends"]  # these stay, in the name of no ship that sails
    order = np.argsort(places, kind="stable")
    return Fleet(
        routes=records(
            a.opens.shape,
            stop=0,
            start=0.0,  # as booked, where there are site rules
            leaves=0.0,  # at the earliest, site rules aside
            latest=0.0,  # start that keeps the rest in time
            load=0.0,  # after the stop
            empty=False,  # after the stop, and past the frozen ones
            spent=0.0,  # up to and with the stop
        ),
        ships=records(
            len(network.ships),
            length=0,
            cost=0.0,
            mark=np.uint64(0),  # a hash of its stops
            adrift=False,  # it has yet to be timed under the site rules
            blocked_by=0,  # the booking that last held it up
        ),
        carrier=np.zeros(len(network.cargoes), np.int32),
        trial=records(len(a.place), stop=0, start=0.0, position=0, leaves=0.0, spent=0.0),
        bookings=bookings[order],
        first_booking=np.searchsorted(places[order], np.arange(len(a.quays) + 1)).astype(np.int32),
        booking_of=np.argsort(order)[:stops].astype(np.int32),
    )


def new_scratch(network: Network, price: Floats, seed: int) -> Scratch:
    return Scratch(
        saved=records(network.arrays.opens.shape, old_stop=0, old_start=0.0, best_stop=0, best_start=0.0),
        # A ship has no old length while it is untouched.
        ships=records(len(network.ships), old_length=0, old_cost=0.0, best_length=0),
        cargoes=records(
            len(price),
            price=price,  # of leaving it out, with a penalty if it is mandatory
            grudge=0.0,  # on top of the price; it grows while a mandatory cargo is out, so others give way
            old_carrier=0,  # of a cargo that is waiting
            favourite=-1,  # the ship to try first
            leaving=False,
            rank=0.0,
            waiting=0,  # the cargoes that are out or have been in this move, by rank
        ),
        quotes=records(
            network.arrays.may_carry.T.shape,
            mark=np.uint64(0),
            extra=0.0,
            load_at=np.int32(0),
            drop_at=np.int32(0),
        ),
        now=records(
            1,
            best=np.inf,  # the best plan's cost, at the cargoes' prices
            waiting=0,  # how many
            careful=False,  # this move keeps the site rules at every step, not only at its end
            random=np.random.default_rng(seed % 2**64).integers(2**63, dtype=np.uint64),
        ),
    )
