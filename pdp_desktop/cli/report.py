"""A result as JSON, and in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from pdp_desktop.cli.console import counted
from pdp_desktop.hemmati import EPOCH
from solver.case import Case
from solver.check import HOUR
from solver.money import money_text
from solver.plan import Plan, Stop
from solver.planning import common_bars, slow_steaming_saving, steaming
from solver.result import Result, Status
from solver.verdict import Call, Docking, Verdict, Voyage


def result_json(
    case: Case, result: Result, verdict: Verdict, reasons: Mapping[str, str], notes: Sequence[str]
) -> dict[str, Any]:
    in_hours = bool(case.tariffs)
    held = {h.stop: h.not_before for route in (result.plan or Plan()).routes for h in route.held}
    return {
        "status": result.status.value,
        "cost": result.cost,
        "currency": case.settings.currency or None,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": round(result.seconds, 3),
        "proven": result.proven,
        "method": result.options.method.value,
        "cost_parts": verdict.cost.parts(),
        "slow_steaming": None if in_hours else asdict(slow_steaming_saving(case, verdict)),
        "routes": [
            {
                "ship": voyage.ship,
                "cost": voyage.cost.total,
                "stops": [
                    _stop(call, held, in_hours) | ({"advised_speed": pace.speed} if pace else {})
                    for call, pace in zip(voyage.calls, steaming(case, voyage).calls, strict=True)
                ],
            }
            | ({"downtimes": list(map(_downtime, voyage.dockings))} if voyage.dockings else {})
            for voyage in verdict.voyages
            if voyage.calls or voyage.dockings
        ],
        "unserved": [
            {"cargo": cargo, "reason": reason, "mandatory": case.cargo[cargo].spot_cost is None}
            for cargo, reason in reasons.items()
        ],
        "cuts": dict(result.cuts),
        "notes": [*notes, *result.notices],
        "failure": result.failure and result.failure.strip().splitlines()[-1],
    }


def _downtime(docking: Docking) -> dict[str, Any]:
    downtime = docking.downtime
    return {
        "site": downtime.site,
        "from": downtime.begins.isoformat(timespec="seconds"),
        "until": downtime.ends.isoformat(timespec="seconds"),
        "stops_before": docking.calls_before,
    }


def _stop(call: Call, held: Mapping[Stop, datetime], in_hours: bool) -> dict[str, Any]:
    times: dict[str, datetime] = {"start": call.start, "arrival": call.leg.arrival, "end": call.end}
    stop: dict[str, Any] = {"cargo": call.stop.cargo, "action": call.stop.action.value, "site": call.site}
    half = timedelta(milliseconds=500)  # to the nearest second, so that every time has one format
    stop |= {key: (moment + half).isoformat(timespec="seconds") for key, moment in times.items()}
    if call.stop in held:  # not rounded, so that a plan rebuilt from it is valid
        stop["not_before"] = held[call.stop].isoformat(timespec="microseconds")
    stop["on_board"] = int(call.on_board) if call.on_board == int(call.on_board) else call.on_board
    if in_hours:
        stop |= {f"{key}_hour": (moment - EPOCH) / HOUR for key, moment in times.items()}
    return stop


def summary(case: Case, result: Result, verdict: Verdict, reasons: Mapping[str, str]) -> Iterator[str]:
    left_out = counted(result.left_out, "mandatory cargo", "mandatory cargoes")
    yield {
        Status.OPTIMAL: "Optimal: no plan is cheaper.",
        Status.FEASIBLE: "Feasible: the plan is complete, but not proven best.",
        Status.INCOMPLETE: f"Incomplete: {left_out} left out. A complete plan may exist.",
        Status.INFEASIBLE: f"Infeasible: no complete plan exists. {left_out} left out.",
    }[result.status]
    bound, currency = "no bound", case.settings.currency
    if result.bound is not None and result.gap is not None:
        bound = f"bound {money_text(result.bound, currency)}, gap {result.gap * 100:.2f} %"
    yield f"Cost {money_text(verdict.cost.total, currency)}, {bound}, after {result.seconds:.1f} s."
    carried, ships = len(case.cargoes) - len(verdict.left_out), sum(bool(v.calls) for v in verdict.voyages)
    yield f"{carried:,} of {counted(len(case.cargoes), 'cargo', 'cargoes')} on {counted(ships, 'ship')}."
    yield from left_out_lines(case, reasons, "Cargo {} is left out. {}")


def left_out_lines(case: Case, reasons: Mapping[str, str], form: str) -> Iterator[str]:
    """One line for the cargoes that share a cause, and one in `form` for each of the others."""
    bars = [bar for bar in common_bars(case) if reasons.keys() & set(bar.cargoes)] if len(reasons) > 1 else []
    yield from (bar.text for bar in bars)
    told = {cargo for bar in bars for cargo in bar.cargoes}
    yield from (form.format(cargo, reason) for cargo, reason in reasons.items() if cargo not in told)


def timetable(case: Case, verdict: Verdict) -> Iterator[str]:
    calls = [call for voyage in verdict.voyages for call in voyage.calls]
    cargo_width = max((len(call.stop.cargo) for call in calls), default=0)
    site_width = max((len(call.site) for call in calls), default=0)
    for voyage in verdict.voyages:
        if voyage.calls or voyage.dockings:
            yield voyage.ship
        for number, call in enumerate(voyage.calls):
            yield from _downtime_lines(voyage, number)
            start = (
                f"hour {(call.start - EPOCH) / HOUR:5g}" if case.tariffs else f"{call.start:%Y-%m-%d %H:%M}"
            )
            yield (
                f"  {start}  {call.stop.action:9}  {call.stop.cargo:{cargo_width}}  "
                f"{call.site:{site_width}}  {call.on_board:9,.0f} on board"
            )
        yield from _downtime_lines(voyage, len(voyage.calls))


def _downtime_lines(voyage: Voyage, calls_before: int) -> Iterator[str]:
    for downtime in (d.downtime for d in voyage.dockings if d.calls_before == calls_before):
        begins, ends = (f"{moment:%Y-%m-%d %H:%M}" for moment in (downtime.begins, downtime.ends))
        yield f"  {begins}  downtime at {downtime.site} until {ends}"
