"""The arc model with and without cuts beside `auto`, and the root gap that each cut family closes.

python benchmarks/arcs.py [FILE ...] [--sizes N ...] [--table methods|root] [--time-limit SECONDS]
"""

import argparse
import time
from collections.abc import Iterable
from pathlib import Path

from pdp_desktop import api
from pdp_desktop.example import example_case
from pdp_desktop.runner import SolverProcess
from solver.arcs.model import Goal
from solver.arcs.reach import ship_reach
from solver.arcs.root import Root, RootParameters
from solver.arcs.size import too_large
from solver.arcs.symmetry import one_order_per_berthing
from solver.case import Case
from solver.engine.compiling import compile_case
from solver.options import ARC_CUT_FAMILIES, ArcOptions, Method, Options
from solver.result import Result

METHODS = (Method.ARCS_NO_CUTS, Method.ARCS, Method.AUTO)
PAPER_SIZES = range(10, 51, 5)


def print_row(cells: Iterable[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(cells: list[str]) -> None:
    print_row(cells)
    print_row(["---"] + ["---:"] * (len(cells) - 1))


def figures(result: Result) -> list[str]:
    if result.failure:
        raise SystemExit(result.failure)
    cost = f"{result.cost:,.2f}" + (f" ({result.left_out} left out)" if result.left_out else "")
    gap = "no bound" if result.gap is None else f"{100 * result.gap:.2f}"
    return [cost, gap, f"{result.seconds:.1f}" if result.proven else "–"]


def methods_table(cases: dict[str, Case], seconds: float, arcs: ArcOptions) -> None:
    print(f"A dash means no proof in {seconds:g} s.\n")
    print_heading(
        ["case", *(text for method in METHODS for text in (f"`{method}` cost", "gap (%)", "time (s)"))]
    )
    for name, case in cases.items():
        results = (SolverProcess().run(case, Options(method, seconds, arcs=arcs)) for method in METHODS)
        print_row([name, *(cell for result in results for cell in figures(result))])


def root_bound(case: Case, left_out: int, families: tuple[str, ...], seconds: float) -> tuple[float, bool]:
    """The bound from cuts alone, with no arc removed by reduced cost, and whether it came in time."""
    network = compile_case(case)
    ships = range(len(network.ships))
    fleet = [one_order_per_berthing(network.arrays, ship, ship_reach(network, ship)) for ship in ships]
    root = Root(network, fleet, ArcOptions(families=families), RootParameters(remove_arcs=False))
    deadline = time.monotonic() + seconds
    for _ in root.rounds(Goal(left_out, network.cost_ceiling), lambda: deadline - time.monotonic()):
        pass
    return root.bound, time.monotonic() < deadline


def root_table(cases: dict[str, Case], seconds: float) -> None:
    print(f"Percent of the root gap closed. A star means that the rounds were stopped at {seconds:g} s.\n")
    choices = {name: (name,) for name in ARC_CUT_FAMILIES} | {"all": ARC_CUT_FAMILIES}
    print_heading(["case", "root gap (%)", *choices])
    for name, case in cases.items():
        best = SolverProcess().run(case, Options(Method.AUTO, max(seconds, 60)))
        if too_large(case) or not best.proven or not best.cost:
            print_row([name, "too large" if too_large(case) else "optimum unknown", *[""] * len(choices)])
            continue
        plain, _ = root_bound(case, best.left_out, (), float("inf"))
        gap = best.cost - plain
        cells = [name, f"{100 * gap / best.cost:.1f}"]
        for families in choices.values():
            bound, ended = root_bound(case, best.left_out, families, seconds)
            closed = f"{100 * max(0.0, bound - plain) / gap:.0f}" if gap > 1e-6 * best.cost else "no gap"
            cells.append(closed if ended else closed + "\\*")
        print_row(cells)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path, help="workbooks or Hemmati instances")
    parser.add_argument("--sizes", nargs="+", type=int, help="synthetic cases; 10 to 50 cargoes with no FILE")
    parser.add_argument("--table", choices=("methods", "root"), help="one table; both by default")
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds for each run")
    parser.add_argument("--no-heuristic-start", action="store_true", help="as in the paper")
    arguments = parser.parse_args()
    cases = {path.stem: api.read(path).case for path in arguments.files}
    for size in arguments.sizes or (() if cases else PAPER_SIZES):
        cases[f"synthetic {size}"] = example_case(cargoes=size, berths=False)
    if arguments.table != "root":
        methods_table(
            cases, arguments.time_limit, ArcOptions(heuristic_start=not arguments.no_heuristic_start)
        )
        print()
    if arguments.table != "methods":
        root_table(cases, arguments.time_limit)


if __name__ == "__main__":
    main()
