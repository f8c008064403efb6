"""The commands that read and write workbooks without solving."""

from argparse import Namespace
from pathlib import Path

from pdp_desktop import api
from pdp_desktop.cli.console import Exit, Refusal, counted, say, warn
from pdp_desktop.cli.destinations import require_workbook
from pdp_desktop.cli.report import left_out_lines
from pdp_desktop.spreadsheet import SaveError, WouldLose
from pdp_desktop.tables import explained
from solver.case import Case
from solver.money import money_text
from solver.plan import Plan
from solver.planning import (
    USUAL_FREEZE,
    impossible_cargoes,
    overbooked_sites,
    reasons_left_out,
    roll_text,
    usual_saving,
)
from solver.result import Result


def check(args: Namespace) -> Exit:
    opened = read_noting(args)
    case, plan = opened.case, opened.plan
    say(f"The case has no fault: {_size(case)}.")
    warn_of_overbooking(case)
    if plan is None:
        told = explained(opened.notes)
        impossible = {
            cargo: reason for cargo, reason in impossible_cargoes(case).items() if cargo not in told
        }
        for line in left_out_lines(case, impossible, "{}: {}"):
            warn(f"Warning: {line}")
        return Exit.DONE
    verdict = api.check(case, plan)
    if opened.plan_faults or not verdict.valid:
        faults = [str(fault) for fault in opened.plan_faults] or [b.message for b in verdict.breaches]
        say("\n".join([f"The plan has {counted(len(faults), 'fault')}:", *faults]))
        return Exit.LEFT_OUT
    cost = money_text(verdict.cost.total, case.settings.currency)
    if missing := verdict.mandatory_left_out:
        count = counted(len(missing), "mandatory cargo", "mandatory cargoes")
        say(f"The plan costs {cost} and leaves out {count}:")
        reasons = reasons_left_out(case, plan)
        say("\n".join(left_out_lines(case, {cargo: reasons[cargo] for cargo in missing}, "{}: {}")))
        return Exit.LEFT_OUT
    say(f"The plan is valid and costs {cost}.")
    return Exit.DONE


def roll(args: Namespace) -> Exit:
    require_workbook(args.out)
    opened = read_noting(args)
    if opened.plan is None:
        raise Refusal(f"{args.file} has no Plan sheet to follow. Solve it first, with --out.")
    if opened.plan_faults:
        first = "Only a valid plan can be rolled forward. Mend it or solve again:"
        raise Refusal("\n".join([first, *map(str, opened.plan_faults)]))
    hours = USUAL_FREEZE if args.freeze_hours is None else args.freeze_hours
    saving = usual_saving(opened.case, opened.plan) if args.keep_ships is None else args.keep_ships
    case, plan = api.roll(opened.case, opened.plan, args.to, freeze_hours=hours, keep_ships=saving)
    if not save_noting(args.out, case, opened, plan=plan):
        return Exit.UNUSABLE

    say(f"At {args.to:%Y-%m-%d %H:%M}: " + "\n".join(roll_text(opened.case, case, plan)))
    if hours:
        say(f"The stops of the next {hours:g} h are frozen.")
    if saving:
        least = money_text(saving, case.settings.currency)
        say(f"Each cargo keeps its ship unless a move saves more than {least}.")
    for ship in case.ships:
        if ship.out_of_service and not opened.case.ship[ship.name].out_of_service:
            warn(f"Note: the time of {ship.name} has run out, so it is now out of service.")
    verdict = api.check(case, plan)
    for cargo in verdict.left_out:
        if case.cargo[cargo].load_window.closes < args.to:
            warn(f"Warning: {cargo} was not loaded and its window has closed. Move the window or remove it.")
    return Exit.LEFT_OUT if verdict.mandatory_left_out else Exit.DONE


def example(args: Namespace) -> Exit:
    from pdp_desktop.example import example_case

    require_workbook(args.out)
    case = example_case(args.cargoes, args.ships, args.seed, berths=not args.no_berths)
    api.save(args.out, case)
    say(f"Wrote {args.out}: a synthetic case of {_size(case)}.")
    return Exit.DONE


def template(args: Namespace) -> Exit:
    from pdp_desktop.workbook.saving import write_template

    require_workbook(args.out)
    write_template(args.out)
    say(f"Wrote {args.out}.")
    return Exit.DONE


def read_noting(args: Namespace) -> api.CaseFile:
    keys = ("fleet", "demand", "merge", "accept_delays", "density")
    flags = {key: getattr(args, key) for key in keys if key in args}
    opened = api.read(args.file, date_order=args.date_order, decimal=args.decimal, **flags)
    for note in opened.notes:
        warn(f"{'Warning' if note.warning else 'Note'}: {note}")
    return opened


def warn_of_overbooking(case: Case) -> list[str]:
    messages = [overbooked.message for overbooked in overbooked_sites(case)]
    for message in messages:
        warn(f"Warning: {message}")
    return messages


def save_noting(
    path: Path, case: Case, original: api.CaseFile, result: Result | None = None, plan: Plan | None = None
) -> bool:
    """Whether `path` was written. If not, the work is saved under another name where that is possible."""

    def save(target: Path, accept_losses: bool) -> None:
        notes = api.save(
            target, case, result=result, plan=plan, original=original, accept_losses=accept_losses
        )
        for note in notes:
            warn(f"Note: {note}")
        warn(f"Wrote {target}.")

    try:
        try:
            save(path, accept_losses=False)
        except WouldLose as loss:
            if path.exists() and path.samefile(original.path):
                raise
            warn(f"Warning: {loss}")
            save(path, accept_losses=True)
    except SaveError as error:
        warn(str(error))
        try:
            save(error.suggestion, accept_losses=True)
        except SaveError as second:
            warn(str(second))
        return False
    return True


def _size(case: Case) -> str:
    return f"{counted(len(case.cargoes), 'cargo', 'cargoes')} and {counted(len(case.ships), 'ship')}"
