import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPalette, QTextDocumentFragment, QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QToolTip

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from solver.case import Case, Position
from solver.plan import Action, Plan, Route, Stop
from tests.cases import at, plan, random_case, small_case, window, with_cargo, with_ship
from tests.gui.views.planner import LEFT

BOTH = plan(Big="+C1 +C2 -C1 -C2")


def every_view(planner):
    return [planner.views.tabs.widget(index) for index in range(planner.views.tabs.count())]


def with_positions(*positions):
    case = small_case()
    sites = (replace(site, position=position) for site, position in zip(case.sites, positions, strict=True))
    return replace(case, sites=tuple(sites))


def large_fleet():
    case = small_case()
    return replace(case, ships=(*case.ships, *(replace(case.ships[0], name=f"S{n}") for n in range(60))))


def test_the_selection_is_shared(planner):
    views = planner.views
    planner.show(small_case(), plan(Big="+C2 -C2", Small="+C1 -C1"))
    planner.click(planner.bar("C1"))
    assert (views.selection.cargo, views.selection.ship) == ("C1", "Small")
    assert planner.open(views.load).ship == "Small"
    table = planner.open(views.stops)
    assert table.currentIndex().row() == 2
    planner.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(0, 1)).center())
    assert (views.selection.cargo, views.why.cargoes.currentText()) == ("C2", "C2")
    planner.show(small_case(), plan(Small="+C2 -C2"))
    assert views.selection.ship == "Small"


def test_a_hidden_tab_waits_until_it_is_opened(planner):
    assert planner.views.cost.rows == []
    assert planner.open(planner.views.cost).captions == ["2,950", "0"]
    labels = [mark.label for mark in planner.views.cost.legend()]
    assert labels == ["Total 2,950", "Fuel 2,200", "Berthing 700", "Platform change 50"]


def test_the_cost_rows_add_up_with_a_spot_cargo(planner):
    planner.show(with_cargo(small_case(), "C1", spot_cost=900), plan(Big="+C2 -C2"))
    assert planner.open(planner.views.cost).captions == ["900", "2,600", "0"]


def test_utilisation(planner):
    chart = planner.open(planner.views.utilisation)
    assert chart.amounts[0] == pytest.approx([30, 45, 25, 0])  # of 40 h: 12 laden, 18 handling, 10 empty
    assert chart.captions == ["100 % busy, 2 cargoes, up to 90 % full", "No cargo"]


def test_two_ships_at_one_site_clash(planner):
    planner.show(small_case(), plan(Big="+C2 -C2", Small="+C1 -C1"))
    assert (
        planner.open(planner.views.sites).checked.clashes == []
    )  # Small leaves at 29 h, and Big comes at 30
    planner.show(with_cargo(small_case(), "C1", discharge_hours=7), plan(Big="+C2 -C2", Small="+C1 -C1"))
    row = planner.views.sites.rows[0]
    assert (row.name, row.lanes) == ("T", 3)  # one for each ship, and one for the flags
    assert row.warnings == ["Small and Big are both at T, 5 Jan 06:00 to 5 Jan 08:00"]


def test_one_shared_stay_is_one_clash():
    case = small_case()
    case = replace(case, cargoes=(*case.cargoes, replace(case.cargoes[0], name="C3", discharge_hours=30)))
    clashes = CheckedPlan(case, plan(Big="+C1 +C2 -C1 -C2", Small="+C3 -C3")).clashes
    assert [(c.site, c.start, c.end) for c in clashes] == [("T", at(32), at(40)), ("P1", at(10), at(15))]


def test_a_stale_plans_broken_rules_are_marked(planner):
    planner.show(with_cargo(small_case(), "C2", load_window=window(0, 10)), BOTH, stale=True)
    message = "Big arrives at P2 7 h after the load window of C2 closes"
    assert [bar.broken for bar in planner.views.ships.bars[0]] == [False, True, False, False]
    assert planner.views.ships.rows[0].warnings == [message]
    assert any(message in text for text in planner.answers())
    assert message in planner.open(planner.views.stops).content.rows[1][-1]


def test_zoom_outlasts_a_new_plan(planner):
    box = planner.views.ships.plot.vb
    whole = box.viewRect().width()
    point = QPointF(planner.bar("C1"))
    plain = (
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.ControlModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    place = QPointF(planner.views.ships.mapToGlobal(point))
    QApplication.sendEvent(
        planner.views.ships.viewport(), QWheelEvent(point, place, QPoint(), QPoint(0, 240), *plain)
    )
    zoomed = box.viewRect().width()
    assert zoomed < whole
    planner.show(small_case(), BOTH)
    planner.key(Qt.Key.Key_Plus)
    assert box.viewRect().width() == pytest.approx(zoomed / 1.5)
    planner.key(Qt.Key.Key_0)
    assert box.viewRect().width() == pytest.approx(whole)


@pytest.mark.parametrize("height", [200, 480, 330])
def test_the_last_row_can_be_reached_at_any_size(planner, height):
    chart = planner.views.ships
    planner.show(large_fleet(), BOTH)
    planner.views.resize(800, height)
    planner.settle()
    planner.views.select_ship("S59")
    assert chart.row_boxes()[-1].bottom() == pytest.approx(chart.area.bottom(), abs=1.5)
    assert chart.area.bottom() + chart.line < chart.height()


def test_names_stay_text(planner):
    name = "<b>x & y"
    planner.show(renamed(name), carrying(name))
    point = planner.bar(name)
    QApplication.sendEvent(planner.views.ships.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, point))
    assert f"Big loads {name} at P1" in QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    planner.right_click(point)
    planner.choose(f"Pin {name} to Big")
    assert planner.asked == [("pin", name, "Big")]


def test_a_copied_name_is_no_formula(planner):
    planner.show(renamed("=1+1"), carrying("=1+1"))
    table = planner.open(planner.views.stops)
    table.selectRow(0)
    planner.qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[:3] == ["Big", "'=1+1", "load"]


def renamed(name):
    return replace(small_case(), cargoes=(replace(small_case().cargoes[0], name=name),))


def carrying(name):
    return Plan((Route("Big", tuple(Stop(name, action) for action in Action)),))


AWKWARD = {
    "no case": (None, None),
    "no plan": (small_case(), None),
    "empty plan": (small_case(), Plan()),
    "empty case": (Case((), (), ()), BOTH),
    "no ships": (replace(small_case(), ships=()), BOTH),
    "unknown names": (small_case(), plan(Gone="+C1 -C1", Big="-C2 +C9 +C2 +C2", Small="+C2")),
    "no coordinates": (with_positions(None, None, None), BOTH),
    "no distances": (replace(with_positions(None, None, None), distances={}), BOTH),
    "date line": (with_positions(Position(-18.2, 178.4), Position(-17, -178), Position(90, 0)), BOTH),
    "no capacity": (with_ship(small_case(), "Big", capacity=0, end=Position(-25, -40)), BOTH),
    "decisions": (random_case(3, decisions=True), plan(S1="+C1 +C2 -C2 -C1", S2="+C3 -C4")),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_every_view_survives(planner, name):
    case, awkward = AWKWARD[name]
    planner.views.select_cargo("C1")
    planner.show(case, awkward, stale=True)
    for view in every_view(planner):
        planner.open(view)
        for key in (Qt.Key.Key_Down, Qt.Key.Key_Right, Qt.Key.Key_Plus):
            planner.key(key, view)
        assert (view.checked.case, view.checked.plan) == (case or Case((), (), ()), awkward or Plan())


def test_the_map_draws_legs_round_the_land(planner):
    planner.show(with_positions(Position(-22.81, -43.16), Position(-22.3, -40.1), None), BOTH)
    chart = planner.open(planner.views.map)
    [track] = chart.tracks.values()
    assert track[:, 1].min() < min(track[0, 1], track[-1, 1]) - 0.15  # south of both ends, round Cabo Frio
    assert chart.legend()[-1].label == "Not shown: 1 site without coordinates"
    planner.click(chart.plot.vb.mapViewToScene(QPointF(*track[-2:].mean(axis=0))).toPoint())
    assert planner.views.selection.ship == "Big"
    image = chart.grab().toImage()
    inland, offshore = (
        chart.plot.vb.mapViewToScene(QPointF(x, y)).toPoint() for x, y in ((-42.7, -23), (-41, -23.9))
    )
    assert image.pixelColor(inland).red() > image.pixelColor(inland).blue()
    assert image.pixelColor(offshore).red() < image.pixelColor(offshore).blue()


def test_every_picture_exports(planner, tmp_path):
    for view in every_view(planner)[:-1]:
        planner.open(view).export(tmp_path / "view.png")
        image = QImage(str(tmp_path / "view.png"))
        assert image.width() == 2 * view.width()
        assert len({image.pixel(x, y) for x in range(0, image.width(), 9) for y in range(0, 600, 9)}) > 5
        view.export(tmp_path / "view.svg")
        assert "<clipPath" in (tmp_path / "view.svg").read_text(encoding="utf-8")
        assert view.legend()[0].label in ElementTree.parse(tmp_path / "view.svg").getroot().itertext()


def test_an_export_has_the_rows_that_are_scrolled_away(planner, tmp_path, monkeypatch):
    planner.show(large_fleet(), BOTH)
    size = planner.views.ships.size()
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "all"), "SVG drawing (*.svg)")
    )
    planner.qtbot.mouseClick(planner.views.save_button, LEFT)
    assert {"Big", "S59"} <= set(ElementTree.parse(tmp_path / "all.svg").getroot().itertext())
    assert planner.views.ships.size() == size


def test_a_failed_export_says_why(planner, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "gone" / "a.png"), ""))
    planner.qtbot.mouseClick(planner.views.save_button, LEFT)
    box = planner.views.findChild(QMessageBox)
    assert "a.png could not be saved" in box.text()
    box.close()


def test_follows_the_applications_palette(planner):
    before = QApplication.palette()
    dark = QPalette(QColor("#202020"))
    dark.setColor(QPalette.ColorRole.Base, QColor("#101820"))
    QApplication.setPalette(dark)
    try:
        QApplication.processEvents()
        assert planner.views.ships.grab().toImage().pixelColor(3, 3).name() == "#101820"
    finally:
        QApplication.setPalette(before)


def test_the_views_import_no_solver_engine():
    code = "import sys, pdp_desktop.gui.views; print(sorted({'numba', 'mip', 'scipy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
