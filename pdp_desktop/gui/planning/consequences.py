"""What a change does to the plan, for a dialog to say before it is confirmed."""

from collections.abc import Sequence

from PySide6.QtWidgets import QLabel

from solver.case import Case
from solver.check import check
from solver.plan import Plan
from solver.planning import ConflictError, accept_delays, delay_text, retimed

MOST_LINES = 6


def delays_added(before: Case, after: Case) -> list[str]:
    texts = (delay_text(entry) for entry in after.record[len(before.record) :] if entry.hours)
    return [f"{text[0].upper()}{text[1:]}." if text.startswith("the ") else f"{text}." for text in texts]


def consequences(changed: Case, plan: Plan) -> tuple[tuple[Case, Plan] | None, str]:
    """The case and plan with any delay accepted, and what follows. None if no plan could be made for it."""
    try:
        accepted, salvaged = accept_delays(changed, plan)
    except ConflictError as error:
        return None, f"{error.conflicts[0].message}."
    lines = delays_added(changed, accepted)
    verdict = check(accepted, retimed(accepted, plan, None))
    if verdict.breaches:
        lines.append(f"Solve again, since in the present plan {verdict.breaches[0].message}.")
    elif plan.routes:
        lines.append("The rest of the plan holds." if lines else "The plan still holds.")
    return (accepted, salvaged), first_lines(lines)


def show_outcome(outcome: QLabel, text: str) -> None:
    """A dialog does not grow by itself to fit a label that wraps."""
    outcome.setText(text)
    form = outcome.window()
    if form.isVisible() and (layout := form.layout()):
        layout.activate()
        form.resize(form.width(), layout.totalHeightForWidth(form.width()))


def first_lines(lines: Sequence[str]) -> str:
    more = len(lines) - MOST_LINES
    return "\n".join([*lines[: MOST_LINES - 1], f"… and {more:,} more.", lines[-1]] if more > 1 else lines)
