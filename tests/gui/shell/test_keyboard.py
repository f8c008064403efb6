from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QToolBar,
    QWidget,
)

from pdp_desktop.gui.editors.grid import Grid
from pdp_desktop.gui.workbench.scenario_page import with_scenario
from tests.cases import plan, small_case

CONTROLS = (QAbstractButton, QAbstractScrollArea, QAbstractSpinBox, QComboBox, QLineEdit)


def controls(window):
    """Parts of other controls are left out, and so is the toolbar, whose commands are in the menus."""
    found = [
        w for w in window.findChildren(QWidget) if isinstance(w, CONTROLS) and w.isVisible() and w.isEnabled()
    ]
    wholes = (*found, *window.findChildren(QToolBar))
    return {w for w in found if not any(whole is not w and whole.isAncestorOf(w) for whole in wholes)}


def test_tab_and_f6_reach_every_control_of_every_page(planner):
    planner.start_with(small_case(), plan(Big="+C1 +C2 -C1 -C2"))
    bench, views = planner.bench, planner.bench.views
    planner.document.keep_scenarios("Keep", with_scenario(planner.document.revision, "Base"))
    planner.click("DP", "Big", "P1")
    views.select_cargo("C1")
    pages = [(views.tabs, index) for index in range(views.tabs.count())]
    bench.tabs.setCurrentWidget(views)
    for tabs, index in pages + [(bench.tabs, index) for index in range(1, bench.tabs.count())]:
        tabs.setCurrentIndex(index)
        planner.qtbot.wait(30)
        wanted, reached = controls(planner.window), set()
        bench.tabs.tabBar().setFocus(Qt.FocusReason.TabFocusReason)
        for _ in range(2 * len(wanted) + 6):
            reached.add(QApplication.focusWidget())
            planner.keys("F6" if isinstance(QApplication.focusWidget(), Grid) else "Tab")
        assert not wanted - reached, tabs.tabText(index)


def test_f6_goes_round_the_tabs_the_page_and_the_solve_panel(small):
    small.click("Fleet", "Big", "name")
    for widget in (
        small.bench.panel.solve_button,
        small.bench.tabs.tabBar(),
        small.bench.editors["Fleet"].grid,
    ):
        small.keys("F6")
        assert QApplication.focusWidget() is widget
