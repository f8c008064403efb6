import pytest

from pdp_desktop import api
from pdp_desktop.tables import build_case
from pdp_desktop.workbook.reading import read_workbook
from tests.released.values import differences, plain

pytestmark = pytest.mark.parametrize("name", ["solved.xlsx", "rolled.xlsx"])


def assert_whole(path, then):
    book = read_workbook(path)
    assert (book.faults, book.plan_faults, book.stale) == ((), (), False)
    assert not [note for note in book.notes if "stale" in note.message]
    now = {
        "case": book.case,
        "plan": book.plan,
        "verdict": api.check(book.case, book.plan),
        "scenarios": [(one.name, build_case(one.tables, one.plan).case, one.plan) for one in book.scenarios],
    }
    assert [line for key in now for line in differences(plain(now[key]), then[key], key)] == []


def test_it_opens_with_every_value_and_its_plan_is_not_stale(name, recorded):
    assert_whole(name, recorded[name])


def test_it_keeps_its_answer(name, recorded):
    result = api.solve(api.read(name).case)
    assert (result.status, result.cost) == ("optimal", pytest.approx(recorded[name]["best"], rel=1e-6))


@pytest.mark.parametrize("with_plan", [False, True])
@pytest.mark.parametrize("in_place", [False, True])
def test_it_saves_again_and_loses_nothing(name, recorded, with_plan, in_place):
    opened, path = api.read(name), name if in_place else "again.xlsx"
    api.save(path, opened.case, plan=opened.plan if with_plan else None, original=opened)
    assert_whole(path, recorded[name])
