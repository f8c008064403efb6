"""How much delay a plan can absorb, and how likely it is to miss its windows. See docs/risk.md."""

from dataclasses import dataclass

from solver.case import Case, Downtime, Settings
from solver.check import check
from solver.plan import Plan, Stop
from solver.planning.margins.knock_on import Appointment, appointments, slacks
from solver.verdict import Call, Rule, Verdict
from solver.wording import moment_text

RUNS = 2000  # a chance then has a standard error of at most 1.1 points
FRAGILE = 0.1  # the chance of missing its window from which a stop is marked


class RiskError(ValueError):
    """The plan cannot be sailed even with no delay."""


@dataclass(frozen=True)
class StopRisk:
    ship: str
    stop: Stop
    site: str
    slack: float  # hours by which the ship may arrive late, all else being on time
    limit: str  # what is missed beyond that
    chance: float  # of missing this stop's window

    @property
    def fragile(self) -> bool:
        return self.chance >= FRAGILE


@dataclass(frozen=True)
class Deadline:
    """A downtime to reach, or the end of a ship's availability."""

    ship: str
    name: str
    chance: float  # of being late for it


@dataclass(frozen=True)
class Risk:
    stops: tuple[StopRisk, ...]  # ship by ship, in sailing order
    deadlines: tuple[Deadline, ...]
    expected_missed: float  # windows
    chance_of_none: float
    runs: int = RUNS


def risk(case: Case, plan: Plan, seed: int = 0) -> Risk:
    """Under the delays of the case's settings. Raises RiskError if the plan breaks a rule but the buffer."""
    return risk_of(case, check(case, plan), seed)


def risk_of(case: Case, verdict: Verdict, seed: int = 0) -> Risk:
    from solver.planning.margins.simulation import chances  # NumPy is slow to import

    if broken := [breach.message for breach in verdict.breaches if breach.rule is not Rule.BUFFER]:
        raise RiskError("\n".join(["The plan breaks a rule even with no delay:", *broken]))
    every = appointments(case, verdict.voyages)
    chance, chance_of_none = chances(every, case.settings, seed, RUNS)
    stops, deadlines, slack = [], [], slacks(every)
    for made in every:
        if isinstance(call := made.what, Call):
            hours, limit = slack[made]
            stops.append(StopRisk(made.ship, call.stop, call.site, hours, _name(limit), chance[made]))
        else:
            deadlines.append(Deadline(made.ship, _name(made), chance[made]))
    expected = sum(round(stop.chance * RUNS) for stop in stops) / RUNS
    return Risk(tuple(stops), tuple(deadlines), expected, chance_of_none)


def chance_text(chance: float) -> str:
    """Rounded down, so that it agrees with the mark of a fragile stop."""
    return "under 1 %" if 0 < chance < 0.01 else f"{int(chance * 100 + 1e-9)} %"


def delays_text(settings: Settings) -> str:
    return f"each leg and handling {settings.least_delay:g} to {settings.most_delay:g} % longer"


def _name(made: Appointment) -> str:
    match made.what:
        case Call(stop=stop):
            return f"the {stop.action} window of {stop.cargo} on {made.ship}"
        case Downtime(site=site, begins=begins):
            return f"the downtime of {made.ship} at {site} on {moment_text(begins)}"
        case None:
            return f"the Available until of {made.ship}"
