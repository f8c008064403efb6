"""Where the solve or the plan stands, in a planner's words."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from pdp_desktop.gui.solving.arc_settings import family_name
from pdp_desktop.gui.widgets.labels import count, label
from solver.money import money_heading
from solver.result import Result, Status
from solver.verdict import Verdict

UNKNOWN = "–"
FIGURES = {
    "Cost": "Of the best plan so far",
    "Bound": "No plan can cost less than this",
    "Gap": "(cost − bound) / cost",
    "Elapsed": "Since Solve was pressed",
}


def percent(gap: float) -> str:
    """Rounded up, since it is a promise."""
    return f"{math.ceil(round(gap * 10_000, 6)) / 100:g} %"


def headline(result: Result) -> str:
    if result.failure:
        return "The solver failed"
    if result.plan is None:
        return "No plan found"
    if result.left_out:
        return f"{count(result.left_out, 'cargo', 'cargoes')} left out"
    return "Optimal plan" if result.status is Status.OPTIMAL else "Plan found, not proven best"


def meaning(result: Result) -> str:
    if result.plan is None:
        return ""
    if result.shortfall < result.left_out:
        known = "No plan carries every cargo" if result.shortfall else "A plan with every cargo may exist"
        return f"This plan leaves out {count(result.left_out, 'cargo', 'cargoes')}. {known}."
    fewest, rival = ("No plan leaves out fewer. ", "such plan") if result.left_out else ("", "plan")
    if result.proven:
        return f"{fewest}No {rival} can be cheaper."
    if result.gap is None:
        return f"{fewest}How much cheaper a plan could be is not known."
    return f"{fewest}No {rival} can be more than {percent(result.gap)} cheaper."


def _money(amount: float | None) -> str:
    return UNKNOWN if amount is None else f"{amount:,.0f}" if amount >= 1000 else f"{amount:,.2f}"


class StatusPanel(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("status")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 50)
        self.headline = label(role="heading")
        self.phase = label(role="muted")
        self.meaning = label(wrap=True)
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setToolTip("Of the time limit")
        self.progress.setFixedHeight(5)
        self.notices = label(wrap=True)
        self.cuts = label(role="muted", wrap=True)
        self.figures = {name: label(role="figure") for name in FIGURES}
        self.captions = {name: label(name, "muted") for name in FIGURES}
        top, figures = QHBoxLayout(), QGridLayout()
        top.addWidget(self.headline, 1)
        top.addWidget(self.phase)
        figures.setVerticalSpacing(0)
        figures.setHorizontalSpacing(14)
        for column, (name, figure) in enumerate(self.figures.items()):
            figure.setToolTip(FIGURES[name])
            figures.addWidget(self.captions[name], 0, column)
            figures.addWidget(figure, 1, column)
        sheet = QWidget()
        sheet.setObjectName("sheet")
        self.setWidget(sheet)
        self.setFrameShape(QFrame.Shape.NoFrame)
        body = QVBoxLayout(sheet)
        body.setSpacing(5)
        body.addLayout(top)
        body.addWidget(self.progress)
        body.addWidget(self.meaning)
        body.addLayout(figures)
        body.addWidget(self.notices)
        body.addWidget(self.cuts)
        body.addStretch()

    def show_currency(self, currency: str) -> None:
        for name in ("Cost", "Bound"):
            self.captions[name].setText(money_heading(name, currency))

    def show_faults(self, faults: int) -> None:
        self._show(
            f"{count(faults, 'fault')} to mend", "Click each in the list to go to its cell. Then solve."
        )

    def show_plan(self, verdict: Verdict | None, stale: bool) -> None:
        """For a plan that no solve vouches for, or for none."""
        if verdict is None:
            self._show("No plan yet", "Press Solve to plan the cargoes.")
            return
        state = "keeps every rule" if verdict.valid else "breaks the rules listed"
        if verdict.mandatory_left_out:
            state += f" and leaves out {count(len(verdict.mandatory_left_out), 'cargo', 'cargoes')}"
        cause = "The case has changed. " if stale else ""
        sentence = (
            f"{cause}The plan {state}. Solve starts from {'it' if verdict.valid else 'what is still valid'}."
        )
        self._show("Stale plan" if stale else "Plan in hand", sentence, {"Cost": _money(verdict.cost.total)})

    def show_result(self, result: Result, running: bool, outdated: bool = False) -> None:
        figures = {
            "Cost": _money(result.cost),
            "Bound": _money(result.bound),
            "Gap": UNKNOWN if result.gap is None else percent(0 if result.proven else result.gap),
            "Elapsed": f"{result.seconds:,.1f} s",
        }
        self._show("Solving…" if running else headline(result), meaning(result), figures)
        notices = list(result.notices)
        if result.failure:
            kept = "The case and the best plan are kept." if result.plan else "The case is kept."
            notices.insert(0, f"{result.failure.splitlines()[0]} {kept}")
        if outdated:
            notices.insert(0, "This solve is of the case before your edits.")
        cuts = ", ".join(f"{family_name(family).lower()} {n:,}" for family, n in sorted(result.cuts.items()))
        self.progress.setValue(min(1000, round(1000 * result.seconds / result.options.time_limit)))
        self.progress.setVisible(running)
        for widget, text in (
            (self.phase, result.phase.value if running else ""),
            (self.cuts, cuts and f"Cuts added: {cuts}"),
            (self.notices, "\n".join(notices)),
        ):
            widget.setText(text)
            widget.setVisible(bool(text))

    def _show(self, title: str, sentence: str, figures: dict[str, str] | None = None) -> None:
        self.headline.setText(title)
        self.meaning.setText(sentence)
        for name, figure in self.figures.items():
            figure.setText((figures or {}).get(name, UNKNOWN))
        for widget in (self.progress, self.phase, self.cuts, self.notices):
            widget.hide()
