import pytest

from pdp_desktop.cli import compile as command


@pytest.fixture
def compiled(monkeypatch):
    parts = []
    monkeypatch.setitem(command.PARTS, "rare", lambda: None)
    monkeypatch.setattr(command, "is_warm", lambda wanted: set(wanted) <= set(parts))
    monkeypatch.setattr(command, "compile_aside", parts.extend)
    return parts


def test_it_compiles_every_part_once(pdp, compiled):
    assert (pdp("compile").status, pdp("compile").status) == (0, 0)
    assert compiled == list(command.PARTS) and "rare" in compiled


def test_it_names_a_folder_that_kept_nothing(pdp, compiled, monkeypatch, folder):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder / "full"))
    monkeypatch.setattr(command, "compile_aside", lambda parts: None)
    ran = pdp("compile")
    assert ran.status == 2 and f"could not be kept in {folder / 'full'}" in ran.err


def test_an_unknown_part_is_refused(pdp):
    ran = pdp("compile", "--parts", "keel")
    assert ran.status == 2 and "no part keel" in ran.err
