"""The menus, their shortcuts, and the buttons beside the tabs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from pdp_desktop import __version__
from pdp_desktop.gui.files import Files
from pdp_desktop.gui.handouts import issue_orders, print_plan
from pdp_desktop.gui.planning import Replanning
from pdp_desktop.gui.shell.manual import INDEX, Manual
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.actions import action, button
from pdp_desktop.gui.widgets.labels import menu_text
from pdp_desktop.gui.widgets.theme import Theme, apply_theme
from pdp_desktop.gui.workbench import SafetyDialog, Workbench
from pdp_desktop.log import log_path
from pdp_desktop.tables.layout import DEMAND, FLEET, MATRICES, SITES

Keys = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: QMainWindow, bench: Workbench, files: Files, replanning: Replanning) -> None:
        super().__init__(window)
        self._window, self._bench, self._files = window, bench, files
        self.commands: dict[str, QAction] = {}  # by their text, without & and …
        self._conditions: dict[QAction, Callable[[], bool]] = {}
        self.manual: Manual | None = None
        self.safety = SafetyDialog(bench)
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"))
        self._plan_menu(bar.addMenu("&Plan"), replanning)
        self._view_menu(bar.addMenu("&View"))
        self._help_menu(bar.addMenu("&Help"))
        tools = QToolBar()
        tools.addActions([self.commands[name] for name in ("Undo", "Redo", "Save", "Export the plan")])
        for command in tools.actions():
            tools.widgetForAction(command).setFocusPolicy(Qt.FocusPolicy.NoFocus)
        bench.tabs.setCornerWidget(tools)
        bench.lists[SITES].tools.addWidget(button("Create and place…", files.place_sites))
        for sheet in (FLEET, DEMAND, SITES):
            bench.lists[sheet].tools.addWidget(button("Import…", partial(files.import_sheet, sheet)))
        bench.refreshed.connect(self._enable)
        self._enable()

    def _file_menu(self, menu: QMenu) -> None:
        files, document = self._files, self._bench.document
        self._add(menu, "&New case", files.new, Keys.New, always=True)
        self._add(menu, "New case from your l&ists…", files.set_up, always=True)
        self._add(menu, "&Open…", files.choose, Keys.Open, always=True)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        self._add(menu, "Open the e&xample", files.open_example, always=True)
        self._add(menu, "Re&load from disk", files.reload, when=lambda: document.path is not None)
        menu.addSeparator()
        self._add(menu, "&Save", files.save, Keys.Save)
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "Import a &fleet…", partial(files.import_sheet, FLEET))
        self._add(menu, "Import &demand…", partial(files.import_sheet, DEMAND))
        others = menu.addMenu("Import ot&her sheets")
        for sheet in (SITES, *MATRICES):
            command = self._add(others, f"Import {sheet.name}…", partial(files.import_sheet, sheet))
            command.setText(f"{sheet.name}…")
        self._add(menu, "&Export the plan…", files.export_plan, "Ctrl+E", when=self._planned)
        self._add(menu, "Export the &picture…", self._bench.views.export_picture, when=self._planned)
        self._add(menu, "&Voyage orders…", self._issue_orders, "Ctrl+Shift+O", when=self._planned)
        self._add(menu, "Write a blank &template…", files.write_template, always=True)
        self._add(menu, "Pr&int…", self._print, "Ctrl+P", when=self._planned)
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", always=True)

    def _edit_menu(self, menu: QMenu) -> None:
        stack = self._bench.document.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcut(Keys.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        for name, command in (("Undo", undo), ("Redo", redo)):
            command.setIconText(name)
            command.setToolTip(command.shortcut().toString())
            self.commands[name] = command
            menu.addAction(command)
        menu.addSeparator()
        fixed = menu.actions()

        def list_grid_commands() -> None:
            for command in menu.actions()[len(fixed) :]:
                menu.removeAction(command)
            if (editor := self._bench.current_editor) and editor.isVisible():
                menu.addActions(editor.grid.actions())

        menu.aboutToShow.connect(list_grid_commands)

    def _plan_menu(self, menu: QMenu, replanning: Replanning) -> None:
        bench, solver = self._bench, self._bench.solver
        self._add(menu, "&Solve", bench.solve, "F5", when=lambda: not solver.running)
        self._add(menu, "S&top", solver.stop, "Shift+F5", when=lambda: solver.running)
        self._add(menu, "&Price of safety…", self.safety.begin, when=self._planned)
        menu.addSeparator()
        self._add(menu, "&Roll forward…", replanning.roll_forward, "Ctrl+Shift+R", when=self._planned)
        self._add(menu, "Report a s&hip…", replanning.trouble.report_ship, "Ctrl+L")
        self._add(
            menu, "Accept the &delay…", replanning.trouble.accept_delay, when=replanning.trouble.is_late
        )
        self._add(menu, "&Freeze every ship until…", replanning.freeze_until, when=self._planned)
        self._add(menu, "&Unfreeze every ship", replanning.unfreeze_all)
        self._add(menu, "&Agree the plan…", replanning.agree, when=self._planned)
        self._add(menu, "C&lear the agreed ships", replanning.clear_agreement)
        menu.addSeparator()
        self._add(menu, "&Keep as a scenario…", bench.scenarios.keep, "Ctrl+K")
        self._add(menu, "&Compare scenarios", partial(bench.tabs.setCurrentWidget, bench.scenarios))

    def _view_menu(self, menu: QMenu) -> None:
        tabs = self._bench.tabs
        for index in range(tabs.count()):
            keys = f"Ctrl+{(index + 1) % 10}" if index < 10 else ""
            self._add(menu, tabs.tabText(index), partial(self._turn_to, index), keys)
        self._add(menu, "Next tab", lambda: self._turn_to(tabs.currentIndex() + 1), "Ctrl+PgDown")
        self._add(menu, "Previous tab", lambda: self._turn_to(tabs.currentIndex() - 1), "Ctrl+PgUp")
        self._add(menu, "Problems", self._bench.problems.setFocus, "F8")
        self._add(menu, "Next pane", self._bench.focus_next_pane, "F6")
        menu.addSeparator()
        themes = QActionGroup(self)
        for theme in Theme:
            command = self._add(
                menu, f"&{theme.capitalize()} colours", partial(self._colour, theme), always=True
            )
            command.setCheckable(True)
            command.setChecked(theme is self._files.preferences.theme)
            themes.addAction(command)

    def _help_menu(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", partial(self._read, INDEX), "F1", always=True)
        self._add(menu, "A &first plan", partial(self._read, "first-plan.md"), always=True)
        self._add(menu, "The &window and its keys", partial(self._read, "window.md"), always=True)
        about = f"PDP Desktop {__version__}\nAn offline planner for crude-oil tankers.\n\nLog: {log_path()}"
        self._add(menu, "&About", lambda: dialogs.inform(self._window, "About", about), always=True)

    def _add(
        self,
        menu: QMenu,
        text: str,
        run: Callable[[], object],
        keys: str | Keys = "",
        when: Callable[[], bool] = lambda: True,
        always: bool = False,
    ) -> QAction:
        """Unless `always`, the command needs an open case."""
        command = self.commands[text.replace("&", "").rstrip("…")] = action(self, text, run, keys)
        menu.addAction(command)
        if not always:
            self._conditions[command] = when
        return command

    def _issue_orders(self) -> None:
        issue_orders(self._bench, self._files.preferences.last_folder())

    def _print(self) -> None:
        print_plan(self._bench, self._files.preferences.last_folder())

    def _planned(self) -> bool:
        document = self._bench.document
        return document.case is not None and document.revision.planned is not None

    def _enable(self) -> None:
        for command, condition in self._conditions.items():
            command.setEnabled(bool(self._bench.document.name) and condition())

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._files.preferences.recent():
            self._recent.addAction(
                action(self._recent, menu_text(str(path)), partial(self._files.open, path))
            )
        self._recent.setEnabled(not self._recent.isEmpty())

    def _turn_to(self, index: int) -> None:
        tabs = self._bench.tabs
        tabs.setCurrentIndex(index % tabs.count())
        tabs.currentWidget().setFocus()

    def _colour(self, theme: Theme) -> None:
        self._files.preferences.setValue("theme", theme.value)
        apply_theme(theme)

    def _read(self, page: str) -> None:
        self.manual = self.manual or Manual(self._window)
        self.manual.show()
        self.manual.turn_to(page)
        self.manual.raise_()
