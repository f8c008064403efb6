"""Named variants of the case: keep one, return to one, compare two."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from pdp_desktop.gui.document import Document, Revision
from pdp_desktop.gui.views import ComparisonView
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.actions import button
from pdp_desktop.gui.widgets.labels import label, text_list
from pdp_desktop.gui.widgets.sliced_task import SlicedTask
from pdp_desktop.tables import build_case
from pdp_desktop.workbook.scenario_sheet import Scenario
from solver.planning import comparison

CURRENT = "Current case"
Export = Callable[[str, Callable[[Path], object]], object]


def free_name(revision: Revision, stem: str) -> str:
    taken = {CURRENT.casefold(), *(scenario.name.casefold() for scenario in revision.scenarios)}
    names = (stem, *(f"{stem} ({number})" for number in range(2, len(taken) + 3)))
    return next(name for name in names if name.casefold() not in taken)


def with_scenario(revision: Revision, name: str) -> tuple[Scenario, ...]:
    return (*revision.scenarios, Scenario(free_name(revision, name), revision.tables, revision.plan))


class ScenarioPage(QWidget):
    def __init__(self, document: Document, export: Export) -> None:
        super().__init__()
        self.document, self._export = document, export
        self._comparison: comparison.Comparison | None = None
        self._shown: list[Scenario] = []
        self._task = SlicedTask(self)
        self.list = text_list("Scenarios")
        self.list.itemActivated.connect(self.restore)
        self.keep_button = button("Keep the current case…", self.keep)
        self._on_one = [
            button("Open", self.restore),
            button("Rename…", self.rename),
            button("Delete", self.delete),
        ]
        self.first, self.second = QComboBox(minimumContentsLength=24), QComboBox(minimumContentsLength=24)
        self.export_button = button("Export to Excel…", self.export)
        self.view, self.hint = ComparisonView(), label(role="muted", wrap=True)

        row, shelf, pair, right = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QVBoxLayout()
        for widget in self._on_one:
            row.addWidget(widget)
        shelf.addWidget(self.keep_button)
        shelf.addWidget(self.list)
        shelf.addLayout(row)
        for part in (label("Compare"), self.first, label("with"), self.second):
            pair.addWidget(part)
        pair.addStretch()
        pair.addWidget(self.export_button)
        right.addLayout(pair)
        right.addWidget(self.hint)
        right.addWidget(self.view, 1)
        right.addStretch()
        page = QHBoxLayout(self)
        page.setContentsMargins(9, 6, 9, 0)
        page.addLayout(shelf)
        page.addLayout(right, 1)
        self.setFocusProxy(self.keep_button)
        self.list.setMaximumWidth(row.sizeHint().width())
        self.first.activated.connect(self._compare)
        self.second.activated.connect(self._compare)
        document.changed.connect(self._refresh)

    def keep(self) -> None:
        revision = self.document.revision
        if name := self._ask_name("Keep a scenario", f"Scenario {len(revision.scenarios) + 1}"):
            self.document.keep_scenarios(f"Keep {name}", with_scenario(self.document.revision, name))
            self.document.said.emit(f"Kept as {self.document.revision.scenarios[-1].name}.")

    def restore(self) -> None:
        chosen, revision = self._chosen(), self.document.revision
        if not any(
            (kept.tables, kept.plan) == (revision.tables, revision.plan) for kept in revision.scenarios
        ):
            text = f"Opening {chosen.name} replaces the current case, which is not kept as a scenario."
            if not (
                answer := dialogs.ask(self, "Open a scenario", text, ["Keep it, then open", "Replace it"])
            ):
                return
            if answer != "Replace it":
                revision = replace(
                    revision, scenarios=with_scenario(revision, f"Before opening {chosen.name}")
                )
        self.document.replan(
            f"Open {chosen.name}", Revision.of(chosen.tables, chosen.plan, revision.scenarios)
        )

    def rename(self) -> None:
        chosen, revision = self._chosen(), self.document.revision
        if (name := self._ask_name("Rename a scenario", chosen.name)) and name != chosen.name:
            renamed = replace(chosen, name=free_name(revision, name))
            self.document.keep_scenarios(
                f"Rename {chosen.name}", [renamed if s is chosen else s for s in revision.scenarios]
            )

    def delete(self) -> None:
        chosen = self._chosen()
        self.document.keep_scenarios(
            f"Delete {chosen.name}", [s for s in self.document.revision.scenarios if s is not chosen]
        )

    def export(self) -> None:
        from pdp_desktop.workbook.saving import export_comparison

        self._task.finish()
        if comparison := self._comparison:
            self._export("comparison", lambda path: export_comparison(path, comparison))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _chosen(self) -> Scenario:
        return self.document.revision.scenarios[max(0, self.list.currentRow())]

    def _ask_name(self, title: str, suggestion: str) -> str:
        form, name = (
            dialogs.Form(self, title, "Scenarios are saved in the workbook, each with its plan."),
            QLineEdit(suggestion),
        )
        form.fields.addRow("&Name", name)
        name.selectAll()
        name.setFocus()
        return name.text().strip() if form.confirmed() else ""

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        names = [scenario.name for scenario in self.document.revision.scenarios]
        if self.first.count() == 0 or names != [
            self.list.item(row).text() for row in range(self.list.count())
        ]:
            self.list.clear()
            self.list.addItems(names)
            self.list.setCurrentRow(len(names) - 1)
            for box, index in ((self.first, len(names)), (self.second, 0)):
                box.clear()
                box.addItems([CURRENT, *names])
                box.setCurrentIndex(index)
        for widget in (*self._on_one, self.first, self.second):
            widget.setEnabled(bool(names))
        self._compare()

    def _compare(self) -> None:
        revision = self.document.revision
        choices = [Scenario(CURRENT, revision.tables, revision.plan), *revision.scenarios]
        pair = (
            [choices[box.currentIndex()] for box in (self.first, self.second)] if revision.scenarios else []
        )
        if pair and pair == self._shown:
            return
        self._shown = pair
        self._task.start(self._comparing(pair))

    def _comparing(self, pair: list[Scenario]) -> Iterator[None]:
        """In steps, since each better plan of a running solve is compared."""
        sound = []
        for kept in pair:
            case = self.document.case if kept.name == CURRENT else build_case(kept.tables, kept.plan).case
            if case:
                sound.append(comparison.Scenario(kept.name, case, kept.plan))
            yield
        ready = len(sound) == 2
        self._comparison = comparison.compare(*sound) if ready else None
        yield
        self.view.show_comparison(self._comparison)
        first_steps = "Keep the current case as a scenario, change it and solve. Then compare the two here."
        self.hint.setText("A case with faults cannot be compared." if pair else first_steps)
        self.hint.setVisible(not ready)
        self.view.setVisible(ready)
        self.export_button.setEnabled(ready)
