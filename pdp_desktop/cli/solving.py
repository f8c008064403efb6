"""One solve from the command line: read, follow the solver, and write whatever it has found."""

import threading
import time
from argparse import Namespace
from dataclasses import replace

from pdp_desktop.api import CaseFile
from pdp_desktop.cli.arguments import STANDARD_OUTPUT, options_from
from pdp_desktop.cli.console import Exit, report_failure, say, warn
from pdp_desktop.cli.destinations import write_json
from pdp_desktop.cli.progress import EventFile, ProgressLine
from pdp_desktop.cli.report import result_json, summary, timetable
from pdp_desktop.cli.workbooks import read_noting, save_noting, warn_of_overbooking
from pdp_desktop.runner import SolverProcess
from solver.check import check
from solver.events import Event, PlanFound
from solver.plan import Plan
from solver.planning import accepted_delays, delay_text, reasons_left_out, salvage
from solver.result import Result


def solve_with(process: SolverProcess, args: Namespace, began: float) -> Exit:
    opened = read_noting(args)
    case = opened.case
    overbooked = warn_of_overbooking(case)
    if opened.plan_faults:
        warn("The search starts from what is still valid of the Plan sheet:")
        for fault in opened.plan_faults:
            warn(f"  {fault}")

    if args.out:
        threading.Thread(target=_load_the_writer).start()
    # The limit is the whole command's, but a slow read does not take more than half of it.
    options = options_from(args)
    remaining = max(options.time_limit - (time.monotonic() - began), options.time_limit / 2)
    with EventFile(args.events) as events, ProgressLine(case.settings.currency) as line:

        def on_event(event: Event, result: Result) -> None:
            events.update(result)
            line.update(event, result)

        result = process.run(case, replace(options, time_limit=remaining), opened.plan, on_event)
        result = _with_plan(opened, replace(result, options=options))
        events.update(result)
    if result.failure:
        report_failure(result.failure)
    if events.failed:
        warn(f"Could not write every event to {args.events}.")

    assert result.plan is not None
    verdict, reasons = check(case, result.plan), reasons_left_out(case, result.plan)
    tell = warn if STANDARD_OUTPUT in (args.json, args.events) else say
    if not args.out and not args.json:
        tell("\n".join([*timetable(case, verdict), ""]))
    tell("\n".join(summary(case, result, verdict, reasons)))
    written = [not events.failed]
    if args.json:
        notes = [*map(str, opened.notes), *overbooked]
        written.append(write_json(args.json, result_json(case, result, verdict, reasons, notes)))
    if args.out:
        delays = (f"Delay accepted: {delay_text(entry)}." for entry in accepted_delays(case))
        remarked = replace(result, notices=(*delays, *result.notices))
        written.append(save_noting(args.out, case, opened, result=remarked))

    if result.failure:
        return Exit.FAILURE
    if not all(written):
        return Exit.UNUSABLE
    return Exit.LEFT_OUT if result.left_out else Exit.DONE


def _load_the_writer() -> None:
    """While the solver works, and not after its time is up."""
    import pdp_desktop.workbook.saving  # noqa: F401


def _with_plan(opened: CaseFile, result: Result) -> Result:
    """A solve that ended at once may have reported less than the plan it was given to start from."""
    start = salvage(opened.case, opened.plan or Plan())
    verdict = check(opened.case, start)
    left_out, cost = len(verdict.mandatory_left_out), verdict.cost.total
    if result.cost is not None and (result.left_out, result.cost) <= (left_out, cost + 1e-6):
        return result
    return result.after(PlanFound(result.seconds, start, cost, left_out))
