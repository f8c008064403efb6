"""What A, CF and DP together allow one ship at one site."""

from dataclasses import dataclass

from solver.case import Case, Place, Ship, Site, SiteKind


@dataclass(frozen=True)
class Berthing:
    barred_by_a: bool
    barred_by_dp: bool
    draft_limit: float | None  # percent of capacity on board, before and after each stop
    arrival_limit: float | None  # percent of capacity on board on arriving after a move


def dp_rule(case: Case, ship: Ship, platform: Site) -> float | None:
    """The arrival limit in percent before any override; None where the ship may not call."""
    if ship.dp:
        return case.settings.dp_ship_limit
    return case.settings.conventional_ship_limit if platform.dp else None


def dp_refusal(case: Case, ship: str, platform: Place) -> str:
    """What follows the ship's name, where DP bars it."""
    why = "the DP matrix says no" if (ship, platform) in case.dp_limits else "neither has DP"
    return f"may not load at {platform} (DP): {why}"


def berthing(case: Case, ship: Ship, site: Site) -> Berthing:
    pair = (ship.name, site.name)
    forbidden = pair in case.forbidden
    allowance = case.draft_limits.get(pair, 0.0)
    at_platform = site.kind is SiteKind.PLATFORM
    arrival_limit = case.dp_limits.get(pair, dp_rule(case, ship, site)) if at_platform else None
    return Berthing(
        barred_by_a=forbidden and allowance <= 0,
        barred_by_dp=at_platform and arrival_limit is None,
        draft_limit=allowance if forbidden and allowance > 0 else None,
        arrival_limit=arrival_limit,
    )
