"""A user's program, written for version 1.0.0's API. It works in the current folder, on a synthetic case."""

from dataclasses import replace
from datetime import datetime, timedelta

from pdp_desktop import api

MONDAY = datetime(2027, 1, 4)


def hour(number):
    return MONDAY + timedelta(hours=number)


def window(opens, closes):
    return api.Window(hour(opens), hour(closes))


def synthetic_case():
    """It uses every sheet, and gives its arguments by position, as a user may have."""
    platform, terminal = api.SiteKind.PLATFORM, api.SiteKind.TERMINAL
    sites = (
        api.Site("P-1", platform, api.Position(-22.4, -40.0), 100.0, True),
        api.Site("P-2", platform, api.Position(-22.9, -40.5), 150.0, False),
        api.Site("São Brás", terminal, api.Position(-23.9, -45.3), 400.0),
        api.Site("Norte", terminal, api.Position(-20.4, -40.1), 300.0),
    )
    ships = (
        api.Ship("Água", 100_000.0, 40.0, 8.0, True, "São Brás", hour(0), "Norte", hour(700)),
        api.Ship(
            "Brisa", 60_000.0, 30.5, 6.0, False, api.Position(-24.5, -42.25), hour(6.5), None, None, 14.0
        ),
        api.Ship("007", 80_000.0, 55.0, 9.0, True, "Norte", hour(12)),
        api.Ship("Doca", 90_000.0, 20.0, 5.0, True, "Norte", hour(0), None, None, None, True),
    )
    cargoes = (
        api.Cargo("C1", "P-1", "São Brás", 45_000.0, window(20, 50), 12.0, window(50, 110), 14.0),
        api.Cargo("C2", "P-2", "São Brás", 30_000.5, window(10, 70), 10.5, window(40, 120), 9.0),
        api.Cargo("C3", "P-1", "Norte", 50_000.0, window(130, 170), 12.0, window(160, 240), 12.0),
        api.Cargo("C4", "P-2", "Norte", 40_000.0, window(140, 200), 11.0, window(190, 280), 10.0),
        api.Cargo("C5", "P-1", "São Brás", 70_000.0, window(300, 340), 16.0, window(340, 420), 18.0),
        api.Cargo("0006", "P-2", "São Brás", 20_000.0, window(480, 500), 6.0, window(500, 580), 6.0, 900.0),
    )
    return api.Case(
        ships,
        cargoes,
        sites,
        api.Settings(12.0, 550.0, 55.0, 35.0, 250.0, 75.0),
        frozenset({("007", "P-2")}),
        {("Água", "Norte"): 95.0},
        {("Água", "P-2"): 60.0, ("007", "P-1"): 40.0, ("Doca", "P-1"): None},
        {("P-1", "São Brás"): 320.0, ("São Brás", "P-1"): 325.5, ("P-1", "P-2"): 42.0},
    )


def raised(kind, function, *arguments, **named):
    try:
        function(*arguments, **named)
    except kind as error:
        return error
    raise AssertionError(f"{function.__name__} did not raise {kind.__name__}")


def main():
    assert all(isinstance(note, str) for note in api.save("case.xlsx", synthetic_case()))
    opened = api.read("case.xlsx", fleet=None, demand=None, merge=False, date_order="dmy", decimal="point")
    assert isinstance(opened, api.CaseFile) and opened.plan is None and not opened.plan_faults
    case, events = opened.case, []
    options = api.Options(api.Method.AUTO, 300.0, 1e-6, 1, 0, api.ArcOptions(10, 100, ("fork",), True, True))
    result = api.solve(case, options=options, start=opened.plan, on_event=events.append)
    assert result.status is api.Status.OPTIMAL and result.proven and result.failure is None
    assert [event.cost for event in events if type(event).__name__ == "PlanFound"][-1] == result.cost
    assert result.history[-1].cost == result.cost

    verdict = api.check(case, result.plan)
    assert verdict.valid and not verdict.mandatory_left_out
    print(result.status, f"{result.cost:.2f}", f"{verdict.cost.total:.2f}", f"{result.gap:.4f}")
    for voyage in verdict.voyages:
        for call in sorted(voyage.calls, key=lambda call: (call.stop.cargo, call.start)):  # plans may tie
            print(voyage.ship, call.stop.action, call.stop.cargo, call.site, call.volume)
    print("left out:", *api.reasons_left_out(case, result.plan))

    api.save("plan.xlsx", case, result=result, original=opened, accept_losses=False)
    later, rest = api.roll(case, api.read("plan.xlsx").plan, to=hour(135))
    api.save("later.xlsx", later, plan=rest)
    print("later:", *(cargo.name for cargo in later.cargoes), f"{api.check(later, rest).cost.total:.2f}")

    unloaded = api.Plan((api.Route("Água", (api.Stop("C1", api.Action.DISCHARGE),)),))
    assert api.Rule.PAIRING in {breach.rule for breach in api.check(case, unloaded).breaches}
    raised(api.RollError, api.roll, case, unloaded, hour(135))
    torn = replace(case.cargoes[0], pinned_ship="Água", barred_ships=frozenset({"Água"}))
    conflict = raised(api.ConflictError, api.solve, replace(case, cargoes=(torn,))).conflicts[0]
    print("conflict:", conflict.ship, conflict.cargo)
    assert raised(api.WorkbookError, api.read, "absent.xlsx").faults[0].message
    assert raised(api.SaveError, api.save, "case.xlsx/plan.xlsx", case).suggestion


if __name__ == "__main__":
    main()
