import pytest
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES
from tests.cases import plan, small_case


@pytest.fixture
def planned(planner):
    planner.start_with(small_case(), plan(Big="+C1 +C2 -C1 -C2"))
    return planner


def why(planner):
    planner.bench.tabs.setCurrentWidget(planner.bench.views)
    return " ".join(f"{answer.title} {answer.detail}" for answer in planner.bench.views.why.answers.answers)


@pytest.mark.parametrize("cargo", [None, "C1"])
def test_why_vouches_for_nothing_while_the_case_has_a_fault(planned, cargo):
    document = planned.document
    planned.enter("Demand", "C2", "volume", "49000")  # stale already, so the picture is not drawn again
    planned.bench.views.select_cargo(cargo)
    document.edit("Spoil", document.tables.with_cell(DEMAND, 1, "volume", None).without_rows(FLEET, [0, 1]))
    assert "in the case" in why(planned) and "no rule" not in why(planned) and "Big" not in why(planned)
    document.undo_stack.undo()
    assert "fault" not in why(planned) and "It breaks no rule" in why(planned)


@pytest.mark.parametrize("cargo", [None, "C1"])
@pytest.mark.parametrize("faulty", [False, True])
def test_the_maps_legend_never_keeps_an_old_name(planned, cargo, faulty):
    views = planned.bench.views
    views.tabs.setCurrentWidget(views.map)
    views.selection.set(cargo, "Big")
    if faulty:
        planned.enter("Demand", "C2", "volume", "much")
    planned.enter("Fleet", "Big", "name", "Grande")
    planned.enter("Demand", "C1", "name", "Lot")
    planned.bench.tabs.setCurrentWidget(views)
    labels = {mark.label for mark in views.map.legend()} & {"Big", "Grande", "C1", "Lot"}
    assert labels == (set() if faulty else {"Grande", "Lot"} if cargo else {"Grande"})


def test_long_names_do_not_widen_the_window_on_any_tab(planned):
    document, tabs, size = planned.document, planned.bench.tabs, planned.window.size()
    for sheet, name in ((FLEET, "Big"), (SITES, "P1"), (DEMAND, "C1")):
        document.edit("Rename", document.tables.renamed(sheet, name, name * 100))
    for index in range(tabs.count()):
        tabs.setCurrentIndex(index)
        if editor := planned.bench.current_editor:
            editor.grid.go_to(0, 0)
        for _ in range(4):  # a size hint climbs one layout in each turn
            QApplication.processEvents()
    assert planned.window.size() == size


def test_stops_are_copied_by_either_key_and_all_of_them_if_none_is_selected(planned):
    views, clipboard = planned.bench.views, QApplication.clipboard()
    views.tabs.setCurrentWidget(views.stops)
    views.stops.setFocus()
    views.stops.clearSelection()
    planned.keys("Ctrl+Shift+C")
    assert [line.split("\t")[1] for line in clipboard.text().splitlines()] == ["Cargo", *["C1", "C2"] * 2]
    views.select_cargo("C2")
    for keys in ("Ctrl+Shift+C", "Ctrl+C"):
        clipboard.clear()
        planned.keys(keys)
        assert [line.split("\t")[1] for line in clipboard.text().splitlines()] == ["Cargo", "C2"]


def test_a_cargo_that_no_ship_can_carry_is_told_once_and_its_badge_follows_the_theme(small, monkeypatch):
    small.enter("Demand", "C1", "volume", "100000.25")
    (told,) = (line for line in small.problems() if "No ship" in line)
    assert told.startswith(
        "No ship can carry C1. Big is too small: its capacity is 100,000.0 m³, and C1 is 100,000.2"
    )
    problems = small.bench.problems
    for dark in (True, False):
        # As `apply_theme` does, but to this widget alone: restyling every window of the tests is slow.
        monkeypatch.setattr("pdp_desktop.gui.widgets.theme._Current.dark", dark)
        problems.setStyleSheet(f"QLabel {{ margin: {int(dark)}px }}")
        badge = problems.list.item(0).icon().pixmap(48, 48).toImage()
        assert badge.pixelColor(6, 24).name() == Shade.CAUTION.value[dark]


def test_names_that_arrive_after_the_columns_were_fitted_are_not_clipped(small):
    grid, document = small.tab("Fleet").grid, small.document
    grid.setColumnWidth(1, 30)  # the planner's own choice
    name, site = "NT Almirante Barroso da Guanabara", "Terminal de São Sebastião"
    tables = document.tables.with_new_row(FLEET, {"name": name})
    document.edit("Import", tables.renamed(SITES, "T", site))
    needed = [grid.fontMetrics().horizontalAdvance(text) for text in (name, site)]
    start_site = grid.cells.find((0, "start_site"))[1]
    assert grid.columnWidth(0) > needed[0] and grid.columnWidth(start_site) > needed[1]
    assert grid.columnWidth(1) == 30
