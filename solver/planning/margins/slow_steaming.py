"""The speed to advise on each leg, so that a ship does not race to a wait, and the fuel that saves.

A ship burns its idle fuel whatever it does. What it burns above that goes with the cube of its speed, so a
leg's fuel goes with the square. No handling moves, and the plan's cost stays that of the service speed.
"""

import math
from dataclasses import dataclass
from datetime import datetime

from solver.case import Case, Ship
from solver.check import HOUR
from solver.verdict import Leg, Verdict, Voyage

CO2_PER_TONNE = 3.114  # of heavy fuel oil
SAVING_LAW = (
    "An estimate: fuel above the idle rate goes with the cube of the speed, idle fuel is burnt "
    f"whether the ship sails or waits, and a tonne of fuel gives {CO2_PER_TONNE} t of CO2."
)


@dataclass(frozen=True)
class Pace:
    speed: float  # knots
    arrival: datetime
    fuel_saved: float = 0.0  # tonnes


@dataclass(frozen=True)
class Steaming:
    """The pace of each leg of one voyage. A leg of no distance has none."""

    calls: tuple[Pace | None, ...]
    dockings: tuple[Pace | None, ...]
    last_leg: Pace | None

    @property
    def fuel_saved(self) -> float:
        return sum((pace.fuel_saved for pace in (*self.calls, *self.dockings) if pace), 0.0)


@dataclass(frozen=True)
class Saving:
    fuel: float  # tonnes
    money: float
    co2: float  # tonnes
    share: float  # of the plan's fuel cost


def steaming(case: Case, voyage: Voyage) -> Steaming:
    ship = case.ship[voyage.ship]
    last = voyage.last_leg
    return Steaming(
        tuple(
            _pace(case, ship, call.leg, min(call.start, call.window.closes - call.buffer * HOUR))
            for call in voyage.calls
        ),
        tuple(_pace(case, ship, docking.leg, docking.downtime.begins) for docking in voyage.dockings),
        _pace(case, ship, last, last.arrival) if last else None,  # no wait lies at the end position
    )


def slow_steaming_saving(case: Case, verdict: Verdict) -> Saving:
    fuel = sum((steaming(case, voyage).fuel_saved for voyage in verdict.voyages), 0.0)
    money, fuel_cost = fuel * case.settings.fuel_price, verdict.cost.fuel
    return Saving(fuel, money, fuel * CO2_PER_TONNE, money / fuel_cost if fuel_cost > 0 else 0.0)


def _pace(case: Case, ship: Ship, leg: Leg, due: datetime) -> Pace | None:
    if not leg.miles:
        return None
    service = ship.speed or case.settings.speed
    fuel = (ship.fuel_sailing - ship.fuel_idle) / 24 * leg.miles / service
    if due > max(leg.arrival, leg.departure) and fuel > 0:
        # Up to a tenth of a knot, so that a ship that sails at the printed figure is in time.
        needed = math.ceil(round(10 * leg.miles / ((due - leg.departure) / HOUR), 9)) / 10
        if (speed := max(needed, case.settings.minimum_speed)) < service:
            arrival = min(due, leg.departure + leg.miles / speed * HOUR)
            return Pace(speed, arrival, fuel * (1 - (speed / service) ** 2))
    return Pace(service, leg.arrival)
