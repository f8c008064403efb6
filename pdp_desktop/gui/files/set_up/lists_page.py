"""The first step: the lists, and what each of their columns is read as."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from pdp_desktop import new_case
from pdp_desktop.gui.files.list_fields import DENSITY_WANTED, Unknowns
from pdp_desktop.gui.files.set_up.list_panel import ListPanel
from pdp_desktop.gui.preferences import Preferences
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import count, text_list
from pdp_desktop.new_case import Founded, OwnList
from pdp_desktop.spreadsheet import WorkbookError, fault_lines
from pdp_desktop.tables import Ambiguity, Conventions, missing_columns
from pdp_desktop.tables.layout import DEMAND, FLEET, LISTS, SITES, Sheet
from pdp_desktop.workbook.reading import DensityUnknown, YearUnknown, filled_by, meaning_name
from solver.wording import listed


class ListsPage(QWidget):
    changed = Signal()
    title = "Your lists"
    sentence = "Check what each column is read as. One that is kept as it is stays with its rows."
    verb = "Next"

    def __init__(self, preferences: Preferences, choose: Callable[[Sheet], object]) -> None:
        super().__init__()
        self.preferences, self.ready = preferences, False
        self.lists: dict[Sheet, OwnList] = {}
        self.panels = {sheet: ListPanel(sheet, partial(choose, sheet)) for sheet in LISTS}
        side_by_side, form = QHBoxLayout(), QFormLayout()
        side_by_side.setSpacing(14)
        for sheet, panel in self.panels.items():
            side_by_side.addWidget(panel, 1)
            panel.answered.connect(partial(self._answer, sheet))
            panel.page_chosen.connect(partial(self._turn_page, sheet))
        self.outcome = text_list("What is still to be said about the lists")
        self.outcome.setFixedHeight(self.fontMetrics().height() * 7)
        body = QVBoxLayout(self)
        body.setContentsMargins(0, 0, 0, 0)
        body.addLayout(side_by_side, 1)
        body.addLayout(form)
        self.unknowns = Unknowns(form, self.refresh)
        body.addWidget(self.outcome)

    def take(self, lists: Iterable[OwnList]) -> None:
        for own in lists:
            # Last time's answer is this time's guess, where the question is the same.
            before = self.preferences.mapping(own.sheet.name)
            asked = own.preview.questions({})
            answers = {h: before[h] or None for h in asked if h in before and before[h] in ("", *asked[h])}
            self.lists[own.sheet] = replace(own, answers=answers)
        self.unknowns.ask_year(False)
        self.refresh()

    def remember(self) -> None:
        for sheet, own in self.lists.items():
            answers = {h: meaning or "" for h, meaning in own.answers.items() if not h.startswith("[")}
            self.preferences.mapped(sheet.name, answers)

    def read(self, conventions: Conventions) -> Founded:
        density, year = self.unknowns.density, self.unknowns.year
        return new_case.found_case(self.lists.values(), conventions, density, year)

    def first_field(self) -> QWidget | None:
        boxes = (box for panel in self.panels.values() for box in panel.boxes.values())
        asked: list[QWidget] = [self.panels[s].choose for s in (FLEET, DEMAND) if s not in self.lists]
        asked += [box for box in boxes if box.currentIndex() < 0]
        if any(own.weighed for own in self.lists.values()) and self.unknowns.density is None:
            asked.append(self.unknowns.density_field)
        return next(iter(asked), None)

    def refresh(self) -> None:
        asked = new_case.questions(self.lists.values())
        for sheet, panel in self.panels.items():
            panel.show_list(self.lists.get(sheet), {h: of for (s, h), of in asked.items() if s is sheet})
        self.panels[SITES].setVisible(SITES in self.lists)
        self.unknowns.ask_density(any(own.weighed for own in self.lists.values()))
        lacking = [sheet.name.lower() for sheet in (FLEET, DEMAND) if sheet not in self.lists]
        lines = [f"? Choose the {name} list, or drop it here." for name in lacking]
        for (sheet, heading), options in asked.items():
            names = " or ".join(meaning_name(sheet, meaning) for meaning in options)
            lines.append(f'? "{heading}" may be {names}. Choose above.')
        self.ready, tried = self._tried() if self.lists and not asked else (False, [])
        self.outcome.clear()
        self.outcome.addItems(list(dict.fromkeys([*lines, *tried])))  # a laycan is two cells of ours
        self.changed.emit()

    def _tried(self) -> tuple[bool, list[str]]:
        try:
            founded = self.read(Conventions())
        except YearUnknown:
            self.unknowns.ask_year(True)
            return self._tried()
        except DensityUnknown:
            return False, [f"? {DENSITY_WANTED}"]
        except Ambiguity as ambiguity:
            return True, [f"{question.prompt}. You will be asked." for question in ambiguity.questions]
        except WorkbookError as error:
            return False, [f"✖ {line}" for line in fault_lines(error.faults)]
        rows = founded.tables.rows
        sizes = count(len(rows(FLEET)), "ship"), count(len(rows(DEMAND)), "cargo", "cargoes")
        lines = [f"{sizes[0]} and {sizes[1]}, at {count(len(rows(SITES)), 'site')}."]
        for sheet, own in self.lists.items():
            lacking = missing_columns(sheet, filled_by(own.mapping))
            names = [column.name for column in lacking if column.needs_value or column.key == "start_site"]
            if names := [name for name in names if name not in ("Cargo", "Type")]:
                lines.append(f"⚠ No column is read as {listed(names)}: you will have those cells to fill in.")
        lines += [f"✖ {line}. You can mend it afterwards." for line in fault_lines(founded.faults)]
        return True, lines + [f"⚠ {note}" for note in founded.notes if note.warning]

    def _answer(self, sheet: Sheet, heading: str, meaning: str) -> None:
        self.lists[sheet] = self.lists[sheet].answered(heading, meaning or None)
        self.refresh()

    def _turn_page(self, sheet: Sheet, page: str) -> None:
        try:
            self.take([new_case.own_list(self.lists[sheet].path, sheet, page)])
        except WorkbookError as error:
            self.panels[sheet].pages.setCurrentText(self.lists[sheet].preview.page)
            dialogs.tell(self, "No list there", str(error))


def lists_of(parent: QWidget, path: Path, wanted: Sheet | None = None) -> list[OwnList]:
    """What the file holds. Where that is not plain, it is the list that is `wanted`, or else we ask."""
    try:
        with dialogs.waiting():
            found = new_case.lists_in(path)
            if wanted and (wanted in found or not found):
                return [found.get(wanted) or new_case.own_list(path, wanted)]
        if found:
            return list(found.values())
        new_case.own_list(path, DEMAND)  # a file with no table is not worth the question
        sheets = {"Demand": DEMAND, "A fleet": FLEET, "Sites": SITES}
        answer = dialogs.ask(parent, "Which list is it?", f"What does {path.name} hold?", list(sheets))
        return [new_case.own_list(path, sheets[answer])] if answer else []
    except WorkbookError as error:
        dialogs.tell(parent, "Not read", f"{path.name} cannot be read as a list.\n\n{error}")
        return []
