"""Times the whole `pdp solve` command, and prints the medians over seeds as a Markdown table.

    python benchmarks/solve.py 50x25 83x31 case.xlsx FOLDER [--seeds 3] [--time-limit 120] [--threads 2]

CARGOESxSHIPS is a synthetic case with berths, drawn anew for each seed. :overbooked moves three loadings onto
one berth at one time, so that no plan is complete. Add :no-berths for a case without berths, or :spot,
:ten-ships, :wide2, :wide4, :parcels or :twins for a harder one without. A file, or each workbook and Hemmati
instance of a folder, is solved once with each seed.
"""

import argparse
import contextlib
import json
import math
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path

import psutil

from pdp_desktop import api
from pdp_desktop.example import example_case
from pdp_desktop.hemmati import is_hemmati

PDP = [sys.executable, "-m", "pdp_desktop"]
SYNTHETIC = re.compile(r"(\d+)x(\d+)(?::(no-berths|overbooked|spot|ten-ships|wide2|wide4|parcels|twins))?")
SPOT_COST = 150_000.0


@dataclass
class Run:
    """Times are seconds from launching the command; infinite means never."""

    first_plan: float = math.inf
    first_bound: float = math.inf
    one_percent: float = math.inf
    proof: float = math.inf
    cost: float = math.inf
    gap: float = math.inf
    megabytes: float = 0.0
    cost_midway: float = math.inf
    gap_midway: float = math.inf
    rival: float = math.inf


def harder(case: api.Case, how: str | None) -> api.Case:
    def widened(window: api.Window) -> api.Window:
        return replace(window, closes=window.opens + (window.closes - window.opens) * int(str(how)[-1]))

    if how == "overbooked":
        middle = len(case.cargoes) // 2
        first, rivals = case.cargoes[middle], case.cargoes[middle : middle + 3]
        window = replace(
            first.load_window, closes=first.load_window.opens + timedelta(hours=1.5 * first.load_hours)
        )
        moved = {c.name: replace(first, name=c.name, volume=c.volume, load_window=window) for c in rivals}
        return replace(case, cargoes=tuple(moved.get(c.name, c) for c in case.cargoes))
    if how == "ten-ships":
        kept = {(ship.name, site.name) for ship in case.ships[:10] for site in case.sites}
        return replace(
            case,
            ships=case.ships[:10],
            forbidden=case.forbidden & kept,
            draft_limits={pair: limit for pair, limit in case.draft_limits.items() if pair in kept},
            dp_limits={pair: limit for pair, limit in case.dp_limits.items() if pair in kept},
        )
    if how == "spot":
        return replace(case, cargoes=tuple(replace(cargo, spot_cost=SPOT_COST) for cargo in case.cargoes))
    if how == "twins":
        model = max((ship for ship in case.ships if ship.dp), key=lambda ship: ship.capacity)
        ships = tuple(
            replace(model, name=ship.name, available_from=case.ships[0].available_from) for ship in case.ships
        )
        return replace(case, ships=ships, forbidden=frozenset(), draft_limits={}, dp_limits={})
    cargoes = case.cargoes
    if how == "parcels":
        cargoes = tuple(
            replace(
                c, volume=c.volume / 4, load_hours=c.load_hours / 4, discharge_hours=c.discharge_hours / 4
            )
            for c in cargoes
        )
    elif how in ("wide2", "wide4"):
        cargoes = tuple(
            replace(c, load_window=widened(c.load_window), discharge_window=widened(c.discharge_window))
            for c in cargoes
        )
    return replace(case, cargoes=cargoes)


def watch_memory(command: subprocess.Popen[str], run: Run) -> None:
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(command.pid)
        while command.poll() is None:
            with contextlib.suppress(psutil.Error):
                used = sum(process.memory_info().rss for process in [parent, *parent.children()])
                run.megabytes = max(run.megabytes, used / 2**20)
            time.sleep(0.2)


def timed(path: Path, flags: list[str], midway: float, folder: Path) -> Run:
    run, report, began = Run(), folder / "result.json", time.monotonic()
    words = [*PDP, "solve", str(path), "--events", "-", "--json", str(report), *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as command:
        threading.Thread(target=watch_memory, args=(command, run), daemon=True).start()
        for line in command.stdout or ():
            now, event = time.monotonic() - began, json.loads(line)
            if event["cost"] is not None:
                run.first_plan = min(run.first_plan, now)
                if now <= midway:
                    run.cost_midway = event["cost"]
                    run.gap_midway = (
                        100 * (1 - event["bound"] / event["cost"]) if event["bound"] else math.inf
                    )
                if event["bound"]:
                    run.first_bound = min(run.first_bound, now)
                    if event["bound"] > 0.99 * event["cost"]:
                        run.one_percent = min(run.one_percent, now)
    seconds = time.monotonic() - began
    if command.returncode > 1:
        raise SystemExit(f"{' '.join(words)} ended with status {command.returncode}")
    result = json.loads(report.read_text(encoding="utf-8"))
    if command.returncode == 0 or result["status"] == "infeasible":
        run.cost, run.gap = result["cost"], math.inf if result["gap"] is None else 100 * result["gap"]
    run.proof = seconds if result["proven"] else math.inf
    return run


def measure(source: str, seed: int, arguments: argparse.Namespace, folder: Path) -> Run:
    path = Path(source)
    if shape := SYNTHETIC.fullmatch(source):
        path = folder / "case.xlsx"
        case = example_case(int(shape[1]), int(shape[2]), seed, berths=shape[3] in (None, "overbooked"))
        api.save(path, harder(case, shape[3]))
    flags = [f"--time-limit={arguments.time_limit}", f"--threads={arguments.threads}", f"--seed={seed}"]
    if arguments.roll:
        solved, rolled = folder / "solved.xlsx", folder / "rolled.xlsx"
        first_window = min(cargo.load_window.opens for cargo in api.read(path).case.cargoes)
        to = (first_window + timedelta(days=arguments.roll)).isoformat()
        for words in (
            ["solve", path, "--out", solved, *flags],
            ["roll", solved, "--to", to, "--out", rolled],
        ):
            subprocess.run([*PDP, *words], check=True, capture_output=True)
        path = rolled
    run = timed(path, [*flags, f"--method={arguments.method}"], arguments.midway or 0.0, folder)
    if arguments.pyvrp:
        from rival import pyvrp_cost

        run.rival = (
            pyvrp_cost(api.read(path).case, arguments.midway or arguments.time_limit, seed) or math.inf
        )
    print(f"{source}, seed {seed}: {run}", file=sys.stderr)
    return run


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", default=["25x25", "50x25", "83x31", "142x25"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--midway", type=float, metavar="SECONDS", help="also give the cost and the gap then")
    parser.add_argument(
        "--pyvrp", action="store_true", help="give PyVRP until then, where it can model the case"
    )
    parser.add_argument(
        "--roll", type=float, metavar="DAYS", help="solve, roll forward, and time the next solve"
    )
    arguments = parser.parse_args()
    sources = []
    for name in arguments.cases:
        files = sorted(Path(name).iterdir()) if Path(name).is_dir() else None
        sources += (
            [name] if files is None else [str(f) for f in files if f.suffix == ".xlsx" or is_hemmati(f)]
        )

    columns = {
        "first plan (s)": ("first_plan", ".1f"),
        "first bound (s)": ("first_bound", ".1f"),
        "gap under 1 % (s)": ("one_percent", ".1f"),
        "proof (s)": ("proof", ".1f"),
        "gap (%)": ("gap", ".2f"),
        "cost": ("cost", ",.2f"),
        "peak (MB)": ("megabytes", ",.0f"),
    }
    if arguments.midway:
        columns |= {"cost midway": ("cost_midway", ",.2f"), "gap midway (%)": ("gap_midway", ".2f")}
    if arguments.pyvrp:
        columns["PyVRP's cost"] = ("rival", ",.2f")
    headings = [*columns, "proven", "slowest proof (s)", "widest gap (%)"]
    print("| case |", " | ".join(headings), "|\n| --- |" + " ---: |" * len(headings))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([*PDP, "compile"], check=True, capture_output=True)
        for source in sources:
            runs = [measure(source, seed, arguments, folder) for seed in range(1, arguments.seeds + 1)]
            figures = [
                (statistics.median(getattr(run, key) for run in runs), form) for key, form in columns.values()
            ]
            figures.append((sum(run.proof < math.inf for run in runs), "d"))
            figures += [(max(run.proof for run in runs), ".1f"), (max(run.gap for run in runs), ".2f")]
            cells = ["–" if math.isinf(value) else format(value, form) for value, form in figures]
            print("|", Path(source).stem, "|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
