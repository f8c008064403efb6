"""The dialogs that ask what becomes of oil on board, when its ship or its cargo leaves the plan."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox, QRadioButton, QWidget

from pdp_desktop.gui.planning.consequences import delays_added, first_lines, show_outcome
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import label
from solver.case import Case
from solver.plan import Plan
from solver.planning import ConflictError, accept_delays, decisions, news
from solver.wording import listed, moment_text

Outcome = tuple[Case, Plan, str]  # with what becomes of the oil


class OilForm(dialogs.Form):
    """A choice that leaves the case with no plan says why, and cannot be confirmed."""

    def __init__(self, parent: QWidget, title: str, sentence: str, case: Case) -> None:
        super().__init__(parent, title, sentence)
        self.setMinimumWidth(480)
        self._case = case
        self._choices: dict[QRadioButton, Callable[[], Outcome]] = {}
        self._chosen: tuple[Case, Plan] | None = None
        self.outcome = label(role="strong", wrap=True)

    def offer(self, text: str, choose: Callable[[], Outcome], names: QComboBox | None = None) -> None:
        choice = QRadioButton(text)
        choice.setChecked(not self._choices)
        self._choices[choice] = choose
        choice.toggled.connect(lambda checked: self._preview() if checked else None)
        if names is None:
            self.fields.addRow(choice)
            return
        self.fields.addRow(choice, names)
        names.setAccessibleName(text.replace("&", ""))
        names.currentIndexChanged.connect(lambda: self._preview() if choice.isChecked() else choice.click())

    def ask(self) -> tuple[Case, Plan] | None:
        self.fields.addRow(self.outcome)
        self._preview()
        return self._chosen if self.confirmed() else None

    def _preview(self) -> None:
        choose = next(choose for choice, choose in self._choices.items() if choice.isChecked())
        try:
            case, plan, fate = choose()
            self._chosen = accept_delays(case, plan)
            lines = [fate, *delays_added(self._case, self._chosen[0])]
        except ConflictError as error:
            self._chosen, lines = None, [f"{error.conflicts[0].message}."]
        show_outcome(self.outcome, first_lines(lines))
        self.ok.setEnabled(self._chosen is not None)


def ask_out_of_service(parent: QWidget, case: Case, plan: Plan, ship: str) -> tuple[Case, Plan] | None:
    aboard = news.on_board(case, ship)
    sentence = f"{ship} has {_oil(case, aboard)} on board. What becomes of the oil?"
    form = OilForm(parent, "Take a laden ship out of service", sentence, case)
    others = QComboBox()
    others.addItems([other.name for other in case.ships if other.name != ship and not other.out_of_service])

    def out(changed: Case, fate: str) -> Outcome:
        return decisions.out_of_service(decisions.unfreeze(changed, ship), ship), plan, fate

    def deliver() -> Outcome:
        retired, rest = news.deliver_then_retire(case, plan, ship)
        until = moment_text(retired.ship[ship].available_until or case.ship[ship].available_from)
        return retired, rest, f"{ship} discharges it and takes no more: it is available until {until}."

    def transfer() -> Outcome:
        other = others.currentText()
        fate = (
            f"It is on board {other} from its start. Report {other} for the place and time of the transfer."
        )
        return out(news.transfer(case, aboard, other), fate)

    form.offer("It is &delivered first, and then the ship stops", deliver)
    if others.count():
        form.offer("It is &transferred to", transfer, others)
    form.offer(
        "It was &not loaded after all", lambda: out(news.not_loaded(case, aboard), _waits(case, aboard))
    )
    form.offer(
        "It &stays on the ship",
        lambda: out(
            news.removed(case, aboard), "It leaves Demand undelivered, and no ship is planned for it."
        ),
    )
    return form.ask()


def ask_removal(parent: QWidget, case: Case, plan: Plan, cargoes: Sequence[str]) -> tuple[Case, Plan] | None:
    """Those of `cargoes` that are not on board are simply removed."""
    aboard = [name for name in cargoes if case.cargo[name].on_board_of]
    ships = listed(list(dict.fromkeys(str(case.cargo[name].on_board_of) for name in aboard)))
    sentence = f"On board {ships}: {_oil(case, aboard)}. What becomes of the oil?"
    form = OilForm(parent, "Remove cargo that is on board", sentence, case)
    rest = news.removed(case, set(cargoes) - set(aboard))
    room = f"{ships} will be planned without it"
    form.offer(
        "It has been &delivered",
        lambda: (news.delivered(rest, aboard), plan, f"It is recorded as delivered, and {room}."),
    )
    form.offer(
        "It was &not loaded after all", lambda: (news.not_loaded(rest, aboard), plan, _waits(case, aboard))
    )
    form.offer(
        "&Remove it with no record",
        lambda: (
            news.removed(rest, aboard),
            plan,
            f"No discharge is planned, and {room}, as if it were gone.",
        ),
    )
    return form.ask()


def _oil(case: Case, cargoes: Sequence[str]) -> str:
    return f"{listed(cargoes)} ({sum(case.cargo[name].volume for name in cargoes):,.0f} m³)"


def _waits(case: Case, cargoes: Sequence[str]) -> str:
    closes = moment_text(min(case.cargo[name].load_window.closes for name in cargoes))
    return f"It stays in Demand for any ship to load. Check Load until, which is {closes}."
