"""Two ships that want P1 at once: Big from 10 h to 15 h, and Small from 12 h."""

from dataclasses import replace

from tests.cases import at, plan, small_case, stops, window, with_cargo

APART = plan(Big="+C1 -C1", Small="+C2 -C2")
LOAD_C2 = stops("+C2")[0]


def harbour(berths=1, **changes):
    case = with_cargo(small_case(), "C2", platform="P1", load_window=window(12, 40))
    sites = tuple(replace(site, berths=berths) if site.name == "P1" else site for site in case.sites)
    return replace(case, sites=sites, **changes)


def small_held(hours=15):
    return APART.with_route("Small", stops("+C2 -C2"), {LOAD_C2: at(hours)})
