from datetime import datetime

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.files.set_up.sites_page import SitesPage
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES
from solver.case import Position
from tests.cases import small_case
from tests.gui.planner import LEFT, Key, Modifier, press_button
from tests.new_case import lists
from tests.new_case.lists import written


def drop(window, *paths):
    dragged = QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(path) for path in paths])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(99, 99), Qt.DropAction.CopyAction, dragged, LEFT, Modifier.NoModifier)
        QApplication.sendEvent(window, event)


def lines(shown):
    return [shown.item(row).text() for row in range(shown.count())]


def type_position(dialog, text):
    for character in text:
        QTest.keyClicks(dialog.focusWidget(), character)
    QTest.keyClick(dialog.focusWidget(), Key.Key_Return)
    for _ in range(3):
        QApplication.processEvents()


def choose(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


def test_from_two_unfamiliar_lists_to_a_complete_plan_in_15_actions(planner, tmp_path):
    actions = []

    def act(do, *arguments):
        actions.append(do)
        do(*arguments)

    def set_up(guide):
        assert not guide.next.isEnabled()
        act(QTest.keyClicks, guide.focusWidget(), "0.87")
        act(press_button, guide, "Next")
        merges = guide.sites.merges
        assert lines(merges) == [
            '"S. Sebastião" is the same site as "São Sebastião"',
            '"P50" is the same site as "P-50"',
        ]
        merges.setCurrentRow(0)
        act(QTest.keyClick, merges, Key.Key_Space)
        assert "2 sites still to place. 4 positions proposed" in guide.sites.status.text()
        type_position(guide, "-22.1, -39.8")
        type_position(guide, "21 12 S 40 00 W")
        act(press_button, guide, "Confirm the positions")
        assert not guide.next.isEnabled()
        act(press_button, guide, "Every ship")
        figures = {"fuel_price": "580", "currency": "USD", "load_rate": "4000", "discharge_rate": "5000"}
        for key, text in (figures | {"discharge_closes": "10"}).items():
            act(QTest.keyClicks, guide.figures.fields[key], text)
        act(press_button, guide, "Finish")

    planner.will_answer(set_up)
    paths = written(tmp_path / "one.xlsx", lists.DEMAND), written(tmp_path / "two.xlsx", lists.FLEET)
    act(drop, planner.window, *paths)
    planner.qtbot.waitUntil(lambda: bool(planner.document.name), timeout=30_000)
    act(planner.solve)
    assert len(actions) <= 15
    case = planner.document.case
    assert set(planner.document.revision.plan.carriers()) == {"J-01", "J-02", "J-03", "J-04", "J-05"}
    assert case.ship["Aurora"].capacity == pytest.approx(105_000 / 0.87)
    assert case.cargo["J-05"].load_window.closes == datetime(2027, 2, 2, 23, 59, 59)
    assert (case.site["P-58"].position, case.site["P-58"].berths) == (Position(-21.2, -40), 1)
    assert (len(case.sites), case.settings.fuel_price, case.settings.currency) == (6, 580, "USD")
    assert planner.document.modified


def test_headings_of_two_meanings_are_asked_about_and_remembered(planner, picked, tmp_path):
    demand = written(tmp_path / "one.xlsx", lists.headed(lists.DEMAND, Loadport="From", Disport="Port"))
    picked.append(written(tmp_path / "two.csv", lists.FROTA.replace("/01/", "-jan-")))
    seen = []

    def answer(guide):
        press_button(guide, "Choose the fleet list")
        boxes = guide.lists.panels[DEMAND].boxes
        seen.extend([guide.next.isEnabled(), boxes["From"].currentIndex(), lines(guide.lists.outcome)])
        choose(boxes["From"], "Platform")
        seen.append(guide.next.isEnabled())
        choose(boxes["Port"], "Terminal")
        for text in ("Next", "Confirm", "No platform"):
            press_button(guide, text)
        seen.append(guide.figures.status.text())
        QTest.keyClicks(guide.figures.fields["fuel_price"], "dear")
        seen.append(guide.next.isEnabled())
        guide.figures.fields["fuel_price"].selectAll()
        QTest.keyClicks(guide.figures.fields["fuel_price"], "600")
        press_button(guide, "Finish")

    planner.will_answer(answer)
    planner.window.files.open(demand)
    asked = [f'? "{heading}" may be Platform or Terminal. Choose above.' for heading in ("From", "Port")]
    assert seen[:4] == [False, -1, asked, False]
    assert seen[4].startswith("1 ship may not load at P-50 and P-58") and seen[5] is False
    assert planner.document.tables.rows(DEMAND)[0].get("platform") == "P-50"

    planner.will_answer("Discard", lambda guide: seen.append(guide.lists.lists[DEMAND].mapping["From"]))
    planner.window.files.open(demand)
    assert seen[-1] == "platform" and len(planner.document.tables.rows(FLEET)) == 2


def test_an_import_offers_to_create_its_new_sites_on_the_map(small, tmp_path):
    path = written(tmp_path / "more.csv", "Lot,Load port,Disport,Qty m3,Laycan\nC3,P-9,T,9000,6-8 Jan\n")

    def place(form):
        page = form.findChild(SitesPage)
        type_position(form, "north")
        assert page.status.text().startswith('✖ "north" is not the position')
        QApplication.clipboard().setText("P-9\t-24\t-42")
        page.table.actions()[0].trigger()
        page.table.setCurrentCell(page.tables.names(SITES).index("P-9"), 2)
        QTest.mouseClick(page.map, LEFT, pos=page.map.point_of(Position(-25, -43)).toPoint())
        press_button(form, "OK")

    small.will_answer("Import into Demand", "Import", place)
    small.window.files.dropped(path)
    site = small.document.tables.rows(SITES)[-1]
    assert (site.name, site.get("kind")) == ("P-9", "platform")
    assert (site.get("latitude"), site.get("longitude")) == pytest.approx((-25, -43), abs=0.2)
    small.keys("Ctrl+Z")
    assert small.document.case == small_case()


def test_sites_and_matrices_are_imported(small, picked, tmp_path):
    picked.append(written(tmp_path / "ports.csv", "Port name;Kind;Position\nT2;port;-23.8, -45.4\n"))
    picked.append(written(tmp_path / "bars.csv", "Vessel,T,T2\nBig,0,1\nSmall,0,0\n"))
    picked.append(written(tmp_path / "km.csv", "From (km),T,T2\nT,,185.2\nT2,185.2,\n"))
    picked.append(tmp_path / "ports.csv")
    small.will_answer("Import", "OK")
    for name in ("Sites", "A", "Distances", "CF"):
        small.menu(f"Import {name}")
    case = small.document.case
    assert (case.site["T2"].position, case.forbidden) == (Position(-23.8, -45.4), {("Big", "T2")})
    assert case.distances == pytest.approx({**small_case().distances, ("T", "T2"): 100, ("T2", "T"): 100})
    assert "ports.csv has no matrix for CF" in small.asked[-1]


def test_a_workbook_without_sites_opens_as_it_is_if_the_set_up_is_cancelled(planner, tmp_path):
    fleet = ["Ship", "Capacity", "Fuel sailing", "Fuel idle", "DP", "Start site", "Available from"]
    demand = ["Cargo", "Platform", "Terminal", "Volume", "Load from", "Load until"]
    day = datetime(2027, 1, 4)
    sheets = {
        "Fleet": [fleet, ["A", 9e4, 40, 9, "yes", "T", day]],
        "Demand": [demand, ["C", "P", "T", 5e4, day, day]],
    }
    planner.will_answer("Cancel")
    planner.window.files.open(written(tmp_path / "case.xlsx", **sheets))
    assert "1 of 3" in planner.asked[0] and planner.document.name == "case.xlsx"


def test_lists_without_any_year_are_asked_for_it(planner, tmp_path):
    fleet = written(tmp_path / "frota.csv", lists.FROTA.replace("/01/2027", " jan"))

    def set_up(guide):
        assert guide.lists.unknowns.year_field.isVisible()
        guide.lists.unknowns.year_field.setValue(2031)
        for text in ("Next", "Confirm", "Every platform", "Finish"):
            press_button(guide, text)

    planner.will_answer(set_up)
    planner.window.files.dropped(fleet, written(tmp_path / "cargas.csv", lists.CARGAS))
    tables = planner.document.tables
    assert tables.rows(FLEET)[0].get("available_from") == datetime(2031, 1, 3, 6)
    assert tables.rows(DEMAND)[1].get("discharge_until") == datetime(2031, 1, 26, 23, 59, 59)


def test_two_lists_of_one_kind_are_refused(planner, tmp_path):
    planner.will_answer("OK")
    planner.window.files.dropped(*(written(tmp_path / name, lists.CARGAS) for name in ("a.csv", "b.csv")))
    assert "a.csv and b.csv are lists of one kind" in planner.asked[0] and not planner.document.name
