import logging
from types import SimpleNamespace

import pytest

from pdp_desktop import api
from pdp_desktop.cli import main
from solver.events import BoundRaised, PlanFound
from solver.result import Result
from tests.cases import plan, small_case

BEST = plan(Big="+C1 +C2 -C1 -C2")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty working folder, which also takes the log."""
    monkeypatch.chdir(tmp_path)
    for name in ("XDG_STATE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "state"))
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    yield tmp_path
    for handler in logging.getLogger().handlers:
        if isinstance(handler, logging.FileHandler):
            handler.close()


@pytest.fixture(scope="session")
def saved_case(tmp_path_factory):
    path = tmp_path_factory.mktemp("cli") / "case.xlsx"
    api.save(path, small_case())
    return path.read_bytes()


@pytest.fixture
def case_file(folder, saved_case):
    (folder / "case.xlsx").write_bytes(saved_case)
    return folder / "case.xlsx"


@pytest.fixture
def pdp(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert "Traceback" not in out + err
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def solver(monkeypatch):
    """Stands in for the solver's process: it reports `events`, calls `then`, and ends with `failure`."""

    class Scripted:
        events = (BoundRaised(0.1, 2000.0), PlanFound(0.2, BEST, 2950.0, 0), BoundRaised(0.3, 2950.0))
        failure = job = then = None

        def run(self, case, options, start, on_event):
            self.job = SimpleNamespace(case=case, options=options, start=start)
            result = Result(options, failure=self.failure)
            for event in self.events:
                result = result.after(event)
                on_event(event, result)
            if self.then:
                self.then()
            return result

        def close(self):
            pass

    scripted = Scripted()
    monkeypatch.setattr("pdp_desktop.cli.solve.SolverProcess", lambda: scripted)
    return scripted
