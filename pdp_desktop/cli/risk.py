"""`pdp risk`: the slack of each stop, and its chance of missing the window."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from pdp_desktop import api
from pdp_desktop.cli.arguments import STANDARD_OUTPUT
from pdp_desktop.cli.console import Exit, Refusal, counted, say, warn
from pdp_desktop.cli.destinations import require_apart, require_writable, write_json
from pdp_desktop.cli.workbooks import read_noting
from solver.case import Settings
from solver.planning import FRAGILE, Risk, RiskError, chance_text, delays_text


def risk(args: Namespace) -> Exit:
    require_apart({"FILE": args.file}, {"--json": args.json})
    if args.json:
        require_writable(args.json)
    opened = read_noting(args)
    case, plan = opened.case, opened.plan
    if plan is None:
        raise Refusal(f"{args.file} has no Plan sheet to judge. Solve it first, with --out.")
    verdict = api.check(case, plan)
    first = "The plan cannot be sailed even with no delay. Mend it or solve again:"
    refusal = Refusal("\n".join([first, *map(str, opened.plan_faults)]))
    if len(opened.plan_faults) > len(verdict.breaches):  # a row is not a stop
        raise refusal
    try:
        found = api.risk(case, plan, args.seed)
    except RiskError:
        raise refusal from None
    for fault in opened.plan_faults:
        warn(f"Warning: {fault}")
    if verdict.mandatory_left_out:
        missing = counted(len(verdict.mandatory_left_out), "mandatory cargo", "mandatory cargoes")
        warn(f"Warning: the plan leaves out {missing}, whose windows are not counted.")

    tell = warn if args.json == STANDARD_OUTPUT else say
    if found.stops and not args.json:
        tell("\n".join([*_table(found), ""]))
    tell("\n".join(_summary(found, case.settings)))
    if args.json and not write_json(args.json, _document(found, case.settings, args.seed, verdict.left_out)):
        return Exit.UNUSABLE
    return Exit.LEFT_OUT if verdict.mandatory_left_out else Exit.DONE


def _table(found: Risk) -> Iterator[str]:
    rows = [("Ship", "Cargo", "Action", "Site", "Slack (h)", "Missed", "")]
    for stop in found.stops:
        figures = (f"{stop.slack:,.1f}", chance_text(stop.chance), "fragile" * stop.fragile)
        rows.append((stop.ship, stop.stop.cargo, stop.stop.action, stop.site, *figures))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, "<<<<>><", widths, strict=True)
        yield "  ".join(f"{text:{side}{width}}" for text, side, width in cells).rstrip()


def _summary(found: Risk, settings: Settings) -> Iterator[str]:
    yield f"With {delays_text(settings)}, in {found.runs:,} runs:"
    yield f"Windows missed, on average: {found.expected_missed:.2f} of {len(found.stops):,}."
    yield f"Chance of missing none: {chance_text(found.chance_of_none)}."
    fragile = sum(stop.fragile for stop in found.stops)
    yield f"Fragile stops, with a chance of {chance_text(FRAGILE)} or more: {fragile:,}."
    for deadline in found.deadlines:
        if deadline.chance:
            yield f"Chance of missing {deadline.name}: {chance_text(deadline.chance)}."


def _document(found: Risk, settings: Settings, seed: int, left_out: tuple[str, ...]) -> dict[str, Any]:
    return {
        "expected_missed": found.expected_missed,
        "chance_of_none": found.chance_of_none,
        "stops": [
            {
                "ship": stop.ship,
                "cargo": stop.stop.cargo,
                "action": stop.stop.action.value,
                "site": stop.site,
                "slack_hours": round(stop.slack, 6),
                "limit": stop.limit,
                "chance_missed": stop.chance,
                "fragile": stop.fragile,
            }
            for stop in found.stops
        ],
        "deadlines": [{"ship": d.ship, "name": d.name, "chance_missed": d.chance} for d in found.deadlines],
        "left_out": list(left_out),
        "delay_percent": [settings.least_delay, settings.most_delay],
        "runs": found.runs,
        "seed": seed,
    }
