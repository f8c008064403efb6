"""The window: the start page or the workbench, and what joins their parts."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QMimeData, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pdp_desktop.gui.document import Document
from pdp_desktop.gui.files import Files, Recovery
from pdp_desktop.gui.planning import Replanning
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.shell.disk_watch import DiskWatch
from pdp_desktop.gui.shell.menus import Menus
from pdp_desktop.gui.shell.start_page import StartPage
from pdp_desktop.gui.solving import Solver
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import count, label
from pdp_desktop.gui.workbench import ScenarioPage, Workbench
from pdp_desktop.tables.layout import DEMAND, FLEET, SITES

MESSAGE_MILLISECONDS = 10_000
FIRST_SIZE = QSize(1500, 900)
SMALLEST_PAGES = QSize(960, 420)  # stated, or a long name on any tab could push the window off the screen
FRAME = QSize(16, 48)  # room for the title bar and borders, which Qt knows only once the window is shown


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.document, self.solver = Document(self), Solver(self)
        self.files = Files(self, self.document, preferences)
        self.recovery = Recovery(self.files, preferences.recovery_folder)
        self.start_page = StartPage()
        self.bench = Workbench(self.document, self.solver, ScenarioPage(self.document, self.files.export))
        self.replanning = Replanning(self.bench)
        self.menus = Menus(self, self.bench, self.files, self.replanning)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.start_page)
        self.pages.addWidget(self.bench)
        self.setCentralWidget(self.pages)
        self._size = label(role="muted")
        self.reload_button = button("The file has changed on disk: reload", self.files.reload, primary=True)
        self.statusBar().addPermanentWidget(self.reload_button)
        self.reload_button.hide()
        self._watch = DiskWatch(self.document)
        self._watch.found.connect(self.reload_button.setVisible)
        self.statusBar().addPermanentWidget(self._size)
        self.setAcceptDrops(True)
        self.setWindowTitle("PDP Desktop")

        self.start_page.show_recent(preferences.recent())
        self.start_page.lists_asked.connect(self.files.set_up)
        self.start_page.open_asked.connect(self.files.choose)
        self.start_page.recent_asked.connect(self.files.open)
        self.start_page.example_asked.connect(self.files.open_example)
        self.start_page.new_asked.connect(self.files.new)
        self.files.about_to_use.connect(self.bench.finish_typing)
        self.document.opened.connect(lambda: self.pages.setCurrentWidget(self.bench))
        self.document.changed.connect(self._show_state)
        self.document.said.connect(lambda text: self.statusBar().showMessage(text, MESSAGE_MILLISECONDS))
        self._recall_layout()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self.menus.safety.close()
        self.solver.close()
        self.recovery.close()
        self._remember_layout()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.notice_changes_on_disk()

    def notice_changes_on_disk(self) -> None:
        """The planner may be back from Excel."""
        self._watch.look()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _files(event.mimeData()):
            event.acceptProposedAction()
            # Later, or the file manager would hang on any question asked.
            QTimer.singleShot(0, self, lambda: self.files.dropped(*paths))

    def _show_state(self) -> None:
        document, rows = self.document, self.document.tables.rows
        self.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')}[*] – PDP Desktop")
        self.setWindowModified(document.modified)
        sizes = (
            count(len(rows(DEMAND)), "cargo", "cargoes"),
            count(len(rows(FLEET)), "ship"),
            count(len(rows(SITES)), "site"),
        )
        self._size.setText(" · ".join(sizes))

    def _remember_layout(self) -> None:
        self.preferences.setValue("layout/window", self.saveGeometry())
        self.preferences.setValue("layout/rows", self.bench.saveState())
        self.preferences.setValue("layout/strip", self.bench.side_by_side.saveState())
        self.preferences.setValue("layout/views", QByteArray(self.bench.views.save_state()))
        self.bench.panel.remember(self.preferences)
        self.preferences.sync()

    def _recall_layout(self) -> None:
        self.resize(FIRST_SIZE)
        for key, restore in (
            ("layout/window", self.restoreGeometry),
            ("layout/rows", self.bench.restoreState),
            ("layout/strip", self.bench.side_by_side.restoreState),
            ("layout/views", lambda state: self.bench.views.restore_state(state.data())),
        ):
            if isinstance(state := self.preferences.value(key), QByteArray):
                restore(state)
        self.bench.panel.recall(self.preferences)
        self._fit_screen()

    def _fit_screen(self) -> None:
        """A remembered size may be that of a larger screen. The status bar must stay in view."""
        screen = self.screen().availableGeometry()
        room = screen.size() - FRAME
        self.pages.setMinimumSize(SMALLEST_PAGES.boundedTo(room - QSize(0, 2 * FRAME.height())))
        maximised = self.isMaximized() or self.isFullScreen()
        if not maximised and self.size().boundedTo(room) != self.size():
            self.resize(self.size().boundedTo(room))
            self.move(screen.topLeft())


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
