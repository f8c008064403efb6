"""The dialog that leads through the three steps."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from pdp_desktop import new_case
from pdp_desktop.gui.files.set_up.figures_page import FiguresPage
from pdp_desktop.gui.files.set_up.lists_page import ListsPage, lists_of
from pdp_desktop.gui.files.set_up.sites_page import SitesPage
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.convention_questions import read_asking
from pdp_desktop.gui.widgets.labels import label
from pdp_desktop.new_case import Founded, OwnList
from pdp_desktop.spreadsheet import Note, WorkbookError
from pdp_desktop.tables import Tables
from pdp_desktop.tables.layout import FLEET, SITES, Sheet
from pdp_desktop.workbook.reading import YearUnknown, filled_by

SIZE = QSize(1180, 660)
TITLE = "Set up a case from your lists"


class Guide(QDialog):
    def __init__(self, parent: QWidget, preferences: Preferences, pick: Callable[[str], Path | None]) -> None:
        """`pick` asks for a file, under the title that it is given."""
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.setAcceptDrops(True)
        self.resize(SIZE.boundedTo(self.screen().availableSize()))
        self._pick, self._notes = pick, tuple[Note, ...]()
        self.lists = ListsPage(preferences, self._choose)
        self.sites, self.figures = SitesPage(), FiguresPage()
        self._steps = (self.lists, self.sites, self.figures)
        self.heading, self.sentence = label(role="heading"), label(wrap=True)
        self.pages = QStackedWidget()
        self.back = button("&Back", lambda: self._turn_to(self.pages.currentIndex() - 1))
        self.next = QPushButton()
        self.next.setProperty("primary", True)
        self.next.clicked.connect(self._go_on)
        buttons = QHBoxLayout()
        buttons.addStretch()
        body = QVBoxLayout(self)
        body.setSpacing(10)
        for part in (self.heading, self.sentence, self.pages):
            body.addWidget(part, int(part is self.pages))
        body.addLayout(buttons)
        for page in self._steps:
            self.pages.addWidget(page)
            page.changed.connect(self._show_state)
        for command in (button("Cancel", self.reject), self.back, self.next):
            buttons.addWidget(command)
        self.next.setDefault(True)
        self.sites.all_placed.connect(self.next.setFocus)

    def run(self, lists: Iterable[OwnList]) -> Founded | None:
        with dialogs.waiting():
            self.lists.take(lists)
        self._turn_to(0)
        finished = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        if finished:
            self.lists.remember()
        return Founded(self.figures.tables, self._notes) if finished else None

    def reject(self) -> None:
        """One Esc too many, in a position's cell, must not lose all those before it."""
        text = "The positions that you have given will be lost."
        if not self.sites.has_work or dialogs.ask(self, TITLE, text, ["Leave the set-up"]):
            super().reject()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.pages.currentWidget() is self.lists and event.mimeData().hasUrls():
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, or the file manager would hang on any question asked.
        QTimer.singleShot(0, self, lambda: self._take([own for p in paths for own in lists_of(self, p)]))

    def _choose(self, sheet: Sheet) -> None:
        if path := self._pick(f"Choose the {sheet.name.lower()} list"):
            self._take(lists_of(self, path, sheet))

    def _take(self, lists: list[OwnList]) -> None:
        self.lists.take(lists)
        self._turn_to(0)

    def _go_on(self) -> None:
        page = self.pages.currentWidget()
        if page is self.figures:
            self.accept()
        elif page is self.sites:
            stated = [sheet for sheet, own in self.lists.lists.items() if "dp" in filled_by(own.mapping)]
            self.figures.begin(self.sites.tables, [sheet for sheet in (FLEET, SITES) if sheet not in stated])
            self._turn_to(2)
        elif founded := self._read():
            self._notes = founded.notes
            with dialogs.waiting():
                self.sites.begin(founded.tables)
            self._turn_to(1)

    def _read(self) -> Founded | None:
        try:
            return read_asking(self, self.lists.read)
        except YearUnknown:  # it came to light only once the day/month order was given
            self.lists.unknowns.ask_year(True)
            self.lists.unknowns.year_field.setFocus()
        except WorkbookError as error:
            dialogs.tell(self, "Not read", str(error))
        return None

    def _turn_to(self, index: int) -> None:
        self.pages.setCurrentIndex(index)
        self._show_state()
        (self._steps[index].first_field() or self.next).setFocus()

    def _show_state(self) -> None:
        index = self.pages.currentIndex()
        page = self._steps[index]
        self.heading.setText(f"{index + 1} of {len(self._steps)}: {page.title}")
        self.sentence.setText(page.sentence)
        self.next.setText(page.verb)
        self.next.setEnabled(page.ready)
        self.back.setVisible(index > 0)


def place_sites(parent: QWidget, tables: Tables) -> Tables | None:
    """The second step alone, for an open case: it creates the sites that are named and not in Sites."""
    form, page = dialogs.Form(parent, "Create and place sites", SitesPage.sentence), SitesPage()
    form.resize(SIZE.boundedTo(form.screen().availableSize()))
    form.body.insertWidget(2, page, 1)
    page.changed.connect(lambda: form.ok.setText("OK" if page.verb == "Next" else page.verb))
    page.all_placed.connect(form.ok.setFocus)
    with dialogs.waiting():
        page.begin(new_case.with_sites_created(tables), new_case.unknown_sites(tables))
    page.table.setFocus()
    return page.tables if form.confirmed() else None
