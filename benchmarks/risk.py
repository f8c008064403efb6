"""How long slack and risk take for a plan of 142 cargoes: python benchmarks/risk.py [SOLVED.xlsx]

The target is under 1 s. Without a workbook, a synthetic case with berths is solved for 10 s first. The
command is timed in a fresh process, with its imports and the reading of the workbook.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pdp_desktop import api
from pdp_desktop.example import example_case


def median_seconds(run: Callable[[], object]) -> float:
    seconds = []
    for _ in range(5):
        began = time.perf_counter()
        run()
        seconds.append(time.perf_counter() - began)
    return statistics.median(seconds)


def measure(path: Path) -> int:
    opened = api.read(path)
    case, plan = opened.case, opened.plan or api.Plan()
    found = api.risk(case, plan)
    command = [sys.executable, "-m", "pdp_desktop", "risk", str(path), "--json", "-"]

    def run() -> None:
        if (ran := subprocess.run(command, capture_output=True, text=True)).returncode > 1:
            raise SystemExit(ran.stderr)

    figures, whole = median_seconds(lambda: api.risk(case, plan)), median_seconds(run)
    print("| stops | windows missed | api.risk (s) | pdp risk (s) |\n| --- | --- | --- | --- |")
    print(f"| {len(found.stops)} | {found.expected_missed:.1f} | {figures:.3f} | {whole:.2f} |")
    print(f"\nTarget {'met' if whole < 1 else 'missed'}.")
    return 0 if whole < 1 else 1


def main() -> int:
    if len(sys.argv) > 1:
        return measure(Path(sys.argv[1]))
    case = example_case(cargoes=142, ships=25)
    result = api.solve(case, api.Options(api.Method.HEURISTIC, time_limit=10))
    with tempfile.TemporaryDirectory() as folder:
        api.save(path := Path(folder, "month.xlsx"), case, result=result)
        return measure(path)


if __name__ == "__main__":
    sys.exit(main())
