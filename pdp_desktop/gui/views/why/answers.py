"""What the Why? panel says: of the plan as a whole, or of one cargo."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from pdp_desktop.gui.views.common.checked_plan import CheckedPlan
from pdp_desktop.gui.views.common.phrases import WARNING, cargo_lines, offer_headline, saves, signed, span
from pdp_desktop.gui.views.why.advice import Advice
from pdp_desktop.gui.widgets.labels import count
from pdp_desktop.tables.layout import DEMAND
from solver.planning import SAVING_LAW, Offer, Repair, slow_steaming_saving

MOST_LISTED = 40  # of each kind in the overview


class Tone(Enum):
    PLAIN = auto()
    HEADING = auto()
    SAVING = auto()
    ALARM = auto()


@dataclass(frozen=True)
class Answer:
    title: str
    note: str = ""  # beside the title
    detail: str = ""  # below it
    tone: Tone = Tone.PLAIN
    offer: Offer | None = None
    repair: Repair | None = None
    leads_to: tuple[str | None, str | None] | None = None  # a cargo and a ship to select


def about_faults(faults: int) -> Iterator[Answer]:
    yield Answer(
        f"{WARNING} {count(faults, 'fault')} in the case",
        detail="No plan can be checked or explained until the faults in the list of problems are mended. "
        "Any picture is of the case as it last stood without a fault.",
        tone=Tone.ALARM,
    )


def about_plan(checked: CheckedPlan) -> Iterator[Answer]:
    case, verdict = checked.case, checked.verdict
    if checked.missing:
        yield Answer("", detail="Choose a cargo to see which ships can carry it, and why the others cannot.")
        return
    carried = f"{len(checked.carriers)} of {count(len(case.cargoes), 'cargo', 'cargoes')} carried"
    yield Answer(
        carried, detail="Select a cargo to see what each ship would add to the cost, or why it cannot."
    )
    if checked.stale:
        holds = "" if verdict.breaches else " It breaks no rule."
        yield Answer("Stale plan", "", f"The case has changed since it was made.{holds}", Tone.ALARM)
    broken = [
        Answer(
            f"{WARNING} {breach.ship}",
            breach.rule,
            breach.message,
            Tone.ALARM,
            leads_to=(breach.cargo, breach.ship),
        )
        for breach in verdict.breaches
    ]
    yield from _section("Broken rules", broken)
    left_out = [
        Answer(
            name,
            "mandatory" if case.cargo[name].spot_cost is None else "spot",
            cargo_lines(case.cargo[name])[0],
            Tone.ALARM if case.cargo[name].spot_cost is None else Tone.PLAIN,
            leads_to=(name, None),
        )
        for name in sorted(verdict.left_out, key=lambda name: case.cargo[name].spot_cost is not None)
    ]
    yield from _section("Left out", left_out)
    clashes = [
        Answer(
            clash.site,
            detail=f"{clash.first.ship} and {clash.second.ship}\n{span(clash.start, clash.end)}",
            leads_to=(clash.second.call.stop.cargo, clash.second.ship),
        )
        for clash in checked.clashes
    ]
    yield from _section("Two ships at one site", clashes)
    if (saving := slow_steaming_saving(case, verdict)).fuel:
        detail = (
            f"{saving.fuel:,.0f} t of fuel, {saving.share * 100:.0f} % of its cost, and "
            f"{saving.co2:,.0f} t of CO2, at the speeds in Stops. It is not in the plan's cost. {SAVING_LAW}"
        )
        yield Answer("Slow steaming", f"saves {checked.money(saving.money)}", detail, Tone.SAVING)


def about_cargo(advice: Advice, name: str) -> Iterator[Answer]:
    checked = advice.checked
    carrier = checked.carriers.get(name)
    state = f"on {carrier}" if carrier else "" if checked.missing else "left out"
    lines = [*cargo_lines(checked.case.cargo[name]), *checked.own_lines(DEMAND, name)]
    yield Answer(name, state, "\n".join(lines))
    for breach in checked.verdict.breaches:
        if breach.cargo == name:
            yield Answer(f"{WARNING} Breaks a rule", breach.rule, breach.message, Tone.ALARM)
    if advice.offers is None:
        yield Answer("", detail="Trying each ship…")
        return
    if advice.reason:
        yield Answer("Why it is not carried", detail=advice.reason)
    offers = sorted((offer for offer in advice.offers.values() if not offer.carries_it), key=_promise)
    able = [
        Answer(o.ship, offer_headline(o, checked.currency), tone=_tone(o.extra_cost), offer=o)
        for o in offers
        if o.plan
    ]
    if name in checked.verdict.left_out and not able:
        yield from _repairs(advice.repairs, checked.currency)
    yield from _section("Can take it: change in cost", able, len(able))
    unable = [
        Answer(offer.ship, offer_headline(offer, checked.currency), offer.text)
        for offer in offers
        if offer.breach
    ]
    yield from _section("Cannot take it", unable, len(unable))


def _repairs(repairs: list[Repair] | None, currency: str) -> Iterator[Answer]:
    yield Answer("Changes that would let it in", tone=Tone.HEADING)
    if not repairs:
        yield Answer(
            "", detail="Looking…" if repairs is None else "No single change does, with these routes."
        )
    for repair in repairs or ():
        cost = repair.extra_cost
        yield Answer(
            f"On {repair.ship}", signed(cost, currency), repair.change.text, _tone(cost), repair=repair
        )


def _tone(extra_cost: float | None) -> Tone:
    return Tone.SAVING if saves(extra_cost) else Tone.PLAIN


def _promise(offer: Offer) -> tuple[bool, float]:
    """The cheapest first; then the ships that only the present plan keeps from it."""
    return offer.never, offer.extra_cost or 0.0


def _section(heading: str, answers: list[Answer], most: int = MOST_LISTED) -> Iterator[Answer]:
    if answers:
        yield Answer(heading, str(len(answers)), tone=Tone.HEADING)
    yield from answers[:most]
    if len(answers) > most:
        yield Answer("", detail=f"and {len(answers) - most} more")
