"""`pdp new`: a workbook from the planner's own lists."""

import re
from argparse import Namespace
from collections.abc import Iterator, Sequence

from pdp_desktop import new_case
from pdp_desktop.cli.console import Exit, Refusal, counted, say, warn
from pdp_desktop.cli.destinations import require_apart, require_workbook
from pdp_desktop.cli.new_headings import mapped, own_lists, placing_lines, question_lines
from pdp_desktop.spreadsheet import Fault, Names, Note, by_cause, fold
from pdp_desktop.tables import Conventions, Doubt, Tables, build_case
from pdp_desktop.tables.layout import DEMAND, FLEET, SETTINGS, SITES, Sheet
from pdp_desktop.workbook.reading import filled_by
from pdp_desktop.workbook.saving import save_marked
from solver.wording import listed

MOST_NAMED = 30


def new(args: Namespace) -> Exit:
    require_workbook(args.out)
    files = {"--fleet": args.fleet, "--demand": args.demand, "--sites": args.sites}
    require_apart(files, {"OUT.xlsx": args.out})
    lists = mapped(own_lists({FLEET: args.fleet, DEMAND: args.demand, SITES: args.sites}), args.map)
    if open_questions := question_lines(lists, weighed=args.density is None):
        raise Refusal("\n".join([*placing_lines(lists), *open_questions, f"{args.out} is not written."]))
    for line in placing_lines(lists):
        warn(line)
    founded = new_case.found_case(lists, Conventions(args.date_order, args.decimal), args.density, args.year)
    tables = _with_figures(_merged(founded.tables, args.same), args)
    for sheet, names in ((FLEET, args.dp_ships), (SITES, args.dp_platforms)):
        tables = tables if names is None else new_case.with_dp(tables, sheet, _named(tables, sheet, names))
    proposals = new_case.proposals(tables)
    ports = {name: proposal.port for name, proposal in proposals.items() if proposal.port}
    tables = save_marked(args.out, new_case.with_proposals_marked(tables, ports), new_case.gaps)

    for note in founded.notes:
        warn(f"{'Warning' if note.warning else 'Note'}: {note}")
    stated = args.dp_ships or any(own.sheet is FLEET and "dp" in filled_by(own.mapping) for own in lists)
    for line in _advice(tables, proposals, asks_dp=not (stated and args.dp_platforms)):
        warn(f"Warning: {line}")
    sizes = [
        counted(len(tables.rows(DEMAND)), "cargo", "cargoes"),
        counted(len(tables.rows(FLEET)), "ship"),
        counted(len(tables.rows(SITES)), "site"),
    ]
    say("\n".join([f"Wrote {args.out}: {listed(sizes)}.", *_gap_lines(tables)]))
    return Exit.DONE


def _merged(tables: Tables, pairs: Sequence[str]) -> Tables:
    for pair in pairs:
        sites = Names(tables.names(SITES))
        names = [sites.find(name) for name in pair.split("=")]
        stray, usual = names if len(names) == 2 else (None, None)
        if not stray or not usual or stray == usual:
            raise Refusal(f'--same "{pair}": expected two of the sites, as in --same "P50=P-50"')
        tables = new_case.with_sites_merged(tables, stray, usual)
    return tables


def _with_figures(tables: Tables, args: Namespace) -> Tables:
    for column in new_case.FIGURES:
        if (text := getattr(args, column.key)) is None:
            continue
        value, problem = new_case.figure_in(column, text, args.decimal)
        if value is None:
            raise Refusal(f"{_flag(column.key)}: {problem or 'it is blank'}")
        tables = tables.with_setting(column.key, value)
    return tables


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _named(tables: Tables, sheet: Sheet, text: str) -> list[str]:
    everyone = tables.names(FLEET) if sheet is FLEET else tables.platforms()
    if fold(text) in ("all", "none"):
        return everyone if fold(text) == "all" else []
    known, found = Names(everyone), []
    for typed in [text] if known.find(text) else re.split("[;,]", text):
        if (name := known.find(typed)) is None:
            noun = "ship" if sheet is FLEET else "platform"
            raise Refusal(f'--dp-{noun}s: "{typed.strip()}" is not a {noun} of the lists{known.hint(typed)}')
        found.append(name)
    return found


def _advice(tables: Tables, proposals: dict[str, new_case.Proposal], asks_dp: bool) -> Iterator[str]:
    for like in new_case.likenesses(tables):
        yield f'if "{like.stray}" is "{like.usual}", give --same "{like.stray}={like.usual}"'
    for name, proposal in proposals.items():
        if not proposal.port:
            ports = (f"{p} ({p.position.latitude:g}, {p.position.longitude:g})" for p in proposal.namesakes)
            yield f"no position is proposed for {name}, which may or may not be {' or '.join(ports)}"
    ships, platforms = new_case.without_dp(tables)
    if ships and platforms and (asks_dp or len(ships) == len(tables.rows(FLEET))):
        who = (
            "no ship may"
            if len(ships) == len(tables.rows(FLEET))
            else f"{counted(len(ships), 'ship')} may not"
        )
        yield (
            f"{who} load at {_some(platforms)}: neither those platforms nor those "
            "ships have DP. Fill in the DP columns, or give --dp-ships or --dp-platforms"
        )
    if "fuel_price" not in tables.settings:
        price = SETTINGS.column("fuel_price").default
        yield f"fuel is priced at {price:g} a tonne, so costs are in tonnes. Give --fuel-price and --currency"
    doubts = (note for note in build_case(tables).notes if isinstance(note, Doubt))
    yield from (str(doubt) for doubt in doubts if "only proposed" not in doubt.message)


def _gap_lines(tables: Tables) -> list[str]:
    gaps, sites = new_case.gaps(tables), tables.rows(SITES)
    proposed = [gap for gap in gaps if isinstance(gap, Note)]
    unplaced = [gap for gap in gaps if gap.message == new_case.NO_POSITION]
    faults = [gap for gap in gaps if not isinstance(gap, Note) and gap.message != new_case.NO_POSITION]

    def names(cells: Sequence[Fault]) -> str:
        return _some(list(dict.fromkeys(sites[cell.row].name for cell in cells if isinstance(cell.row, int))))

    lines = [cause.text for cause in by_cause(faults)]
    if unplaced:
        lines.append(f"{unplaced[0].place}: Latitude and Longitude are blank for {names(unplaced)}")
    if lines:
        lines.insert(0, f"{counted(len(faults) + len(unplaced), 'cell')} to fill in, marked in orange:")
    if flags := [_flag(column.key) for column, needed in new_case.figures_wanted(tables).items() if needed]:
        lines.append(f"{listed(flags)} would fill the blank hours or discharge windows.")
    if proposed:
        lines.append("To check, marked in yellow:")
        lines.append(f"{proposed[0].place}: positions proposed from the list of ports for {names(proposed)}")
    return lines


def _some(names: Sequence[str]) -> str:
    more = [f"{len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED else []
    return listed([*names[:MOST_NAMED], *more])
