"""The dialog that confirms a closure or a downtime that was marked on a Gantt chart."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from pdp_desktop.gui.planning.consequences import delays_added, first_lines, show_outcome
from pdp_desktop.gui.planning.time_edit import TimeEdit
from pdp_desktop.gui.widgets import dialogs
from pdp_desktop.gui.widgets.labels import label
from solver.case import Case, SiteKind
from solver.check import HOUR, check_route
from solver.plan import Plan
from solver.planning import ConflictError, accept_delays, decisions, salvage
from solver.wording import duration_text

Change = Callable[
    [str, datetime, datetime, str], tuple[Case, Plan]
]  # from the site, both times and the reason


def ask_closure(
    parent: QWidget, case: Case, plan: Plan, site: str, begins: datetime, ends: datetime
) -> tuple[Case, Plan] | None:
    form = dialogs.Form(
        parent, "Close a site", "Nothing is loaded or discharged there in this time.", "Close the site"
    )

    def change(site: str, begins: datetime, ends: datetime, reason: str) -> tuple[Case, Plan]:
        return accept_delays(decisions.close_site(case, site, begins, ends, reason), plan)

    return _ask(form, case, (site, begins, ends), change)


def ask_downtime(
    parent: QWidget, case: Case, plan: Plan, ship: str, begins: datetime, ends: datetime
) -> tuple[Case, Plan] | None:
    def change(site: str, begins: datetime, ends: datetime, reason: str) -> tuple[Case, Plan]:
        changed = decisions.add_downtime(case, ship, site, begins, ends, reason)
        if not changed.downtimes[-1].concerns(case.ship[ship]):
            raise ValueError(f"{ship} is not available at that time anyway")
        if any(d.begins < ends and begins < d.ends for d in case.downtimes_of(case.ship[ship])):
            raise ValueError(f"This overlaps another downtime of {ship}")
        return changed, salvage(changed, plan)

    sentence = f"{ship} must be empty at the site when this begins, and sails on when it ends."
    form = dialogs.Form(parent, "Add downtime", sentence, "Add downtime")
    return _ask(form, case, (_likely_yard(case, plan, ship, begins), begins, ends), change)


def _likely_yard(case: Case, plan: Plan, name: str, begins: datetime) -> str:
    """The terminal at which the ship last called, or else its start, or else any."""
    ship = case.ship[name]
    calls = check_route(case, ship, plan.stops_of(name), plan.held_on(name)).calls
    places = [*(call.site for call in reversed(calls) if call.start <= begins), ship.start, *case.site]
    sites = [place for place in places if isinstance(place, str)]
    return next((site for site in sites if case.site[site].kind is not SiteKind.PLATFORM), sites[0])


def _ask(
    form: dialogs.Form, case: Case, marked: tuple[str, datetime, datetime], change: Change
) -> tuple[Case, Plan] | None:
    """The changed case, and what is valid of the plan. What would leave a fault cannot be confirmed."""
    site, begins, ends = QComboBox(), TimeEdit(marked[1]), TimeEdit(marked[2])
    reason, outcome = QLineEdit(placeholderText="Optional"), label(role="strong", wrap=True)
    site.addItems(list(case.site))
    site.setCurrentText(marked[0])

    verb = form.ok.text()

    def changed() -> tuple[Case, Plan]:
        return change(site.currentText(), begins.moment(), ends.moment(), reason.text().strip())

    def preview() -> None:
        try:
            trouble, late = "", delays_added(case, changed()[0])
        except ConflictError as error:
            trouble, late = error.conflicts[0].message, []
        except (ValueError, OverflowError) as error:
            trouble, late = str(error), []
        length = duration_text((ends.moment() - begins.moment()) / HOUR)
        show_outcome(
            outcome, f"{trouble.rstrip('.')}." if trouble else first_lines([f"It lasts {length}.", *late])
        )
        form.ok.setText(f"{verb} and accept the delay" if late else verb)
        form.ok.setEnabled(not trouble)

    for signal in (site.currentIndexChanged, begins.dateTimeChanged, ends.dateTimeChanged):
        signal.connect(preview)
    preview()
    for text, field in (("&Site", site), ("&From", begins), ("&Until", ends), ("&Reason", reason)):
        form.fields.addRow(text, field)
    form.fields.addRow(outcome)
    reason.setFocus()
    return changed() if form.confirmed() else None
