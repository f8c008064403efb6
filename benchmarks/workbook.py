"""How long a workbook takes to open: python benchmarks/workbook.py

The targets: 142 cargoes in under 1 s, ten times as many in at most ten times as long, and formatting that
reaches the last row does not slow the read. Each figure is the median of five runs in a fresh process,
imports included. The cases are synthetic.
"""

import statistics
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from pdp_desktop.example import example_case
from pdp_desktop.spreadsheet import LAST_ROW
from pdp_desktop.tables import tables_from_case
from pdp_desktop.workbook.saving import save_workbook
from solver.case import Case

TIMED = """
import sys, time
start = time.perf_counter()
from pdp_desktop.workbook.reading import read_workbook
workbook = read_workbook(sys.argv[1])
read = time.perf_counter()
from pdp_desktop.tables import build_case
assert build_case(workbook.tables).case
print(read - start, time.perf_counter() - read)
"""


def tenfold(case: Case) -> Case:
    """Ten copies of every ship and cargo, with their matrix rows."""
    copies = range(10)
    return replace(
        case,
        ships=tuple(replace(ship, name=f"{ship.name}/{n}") for n in copies for ship in case.ships),
        cargoes=tuple(
            replace(cargo, name=f"{cargo.name}/{n}", pinned_ship=None)
            for n in copies
            for cargo in case.cargoes
        ),
        forbidden=frozenset((f"{ship}/{n}", site) for n in copies for ship, site in case.forbidden),
        draft_limits={(f"{s}/{n}", at): v for n in copies for (s, at), v in case.draft_limits.items()},
        dp_limits={(f"{s}/{n}", at): v for n in copies for (s, at), v in case.dp_limits.items()},
    )


def formatted_to_the_end(path: Path, out: Path) -> Path:
    """The same workbook, with a styled empty cell in every remaining row of Demand."""
    rows = "".join(f'<row r="{row}"><c r="A{row}" s="1"/></row>' for row in range(200, LAST_ROW + 1))
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "xl/worksheets/sheet2.xml":
                data = data.replace(b"</sheetData>", f"{rows}</sheetData>".encode())
            new.writestr(name, data)
    return out


def measure(label: str, path: Path) -> float:
    command = [sys.executable, "-c", TIMED, str(path)]
    runs = [
        subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() for _ in range(5)
    ]
    read, rebuild = (statistics.median(float(run[part]) for run in runs) for part in (0, 1))
    print(f"| {label} | {read:.3f} | {rebuild * 1000:.0f} |")
    return read


def main() -> int:
    case = example_case(cargoes=142, ships=25)
    # Every distance is given, so that the figures are the reader's and not the sea router's.
    names = list(case.site)
    case = replace(case, distances={(a, b): case.distance(a, b) for a in names for b in names if a != b})
    with tempfile.TemporaryDirectory() as folder:
        month, large = Path(folder, "month.xlsx"), Path(folder, "large.xlsx")
        save_workbook(month, tables_from_case(case))
        save_workbook(large, tables_from_case(tenfold(case)))
        print("| workbook | open (s) | rebuild after an edit (ms) |\n| --- | --- | --- |")
        one = measure("142 cargoes, 25 ships", month)
        ten = measure("1,420 cargoes, 250 ships", large)
        long = measure(
            "142 cargoes, formatted to the last row", formatted_to_the_end(month, Path(folder, "f.xlsx"))
        )
    met = one < 1 and ten <= 10 * one and long < 1
    print(f"\nTen times the size takes {ten / one:.1f} times as long. Targets {'met' if met else 'missed'}.")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
