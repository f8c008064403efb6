"""A comparison in a few lines: what it costs, what changed in the case, and what that did to the plan."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from solver.check import HOUR
from solver.money import money_text
from solver.planning.replanning.comparison import Comparison, Difference, Outcome
from solver.verdict import Verdict
from solver.wording import duration_text, listed, moment_text

MOST_NAMED = 4


def headline(comparison: Comparison) -> str:
    first, second = comparison.first.name, comparison.second.name
    one, other, total = comparison.first_verdict, comparison.second_verdict, comparison.costs[-1]
    if one is None or other is None or total.first is None or total.change is None:
        unsolved = [name for name, verdict in ((first, one), (second, other)) if verdict is None]
        return f"There is no plan for {' or '.join(unsolved)}, so only the input is compared."
    change = total.change
    share = f" ({100 * abs(change) / total.first:.1f} %)" if total.first > 0 else ""
    amount = f"{_money(comparison, abs(change))}{share} {'more' if change > 0 else 'less'} than"
    text = f"{second} costs {amount if abs(change) >= 0.5 else 'the same as'} {first}."
    return text + _caveats(first, one) + _caveats(second, other)


def what_changed(comparison: Comparison) -> list[str]:
    lines = []
    if comparison.since:
        lines.append(
            f"Both are counted from {moment_text(comparison.since)}, "
            f"without the {_money(comparison, comparison.spent)} that each had spent by then."
        )
    for name in comparison.not_rolled:
        lines.append(f"{name} has no valid plan to roll forward, so the ships' positions are not compared.")
    if news := [_news(difference) for difference in comparison.inputs]:
        lines.append(f"In the case: {_few(news)}.")
    if moves := list(_moves(comparison)):
        lines.append(f"In the plan: {'; '.join(moves)}.")
    elif comparison.first_verdict and comparison.second_verdict:
        lines.append("Every cargo keeps its ship and its times.")
    parts = {line.part.lower(): line.change or 0.0 for line in comparison.costs[:-1]}
    parts = {part: change for part, change in parts.items() if abs(change) >= 0.5}
    if parts:
        text = ", ".join(f"{part} {_money(comparison, change, True)}" for part, change in parts.items())
        if charge := parts.get("ship change"):  # often no payment, but a way to keep the plan stable
            text += f"; {_money(comparison, sum(parts.values()) - charge, True)} without ship change"
        lines.append(f"In the cost: {text}.")
    return lines


def _money(comparison: Comparison, amount: float, signed: bool = False) -> str:
    return money_text(amount, comparison.currency, 0, signed)


def _caveats(name: str, verdict: Verdict) -> str:
    """What makes a lower cost no bargain."""
    missed, broken = len(verdict.mandatory_left_out), len(verdict.breaches)
    text = f" {name} leaves out {missed:,} mandatory cargo{'es' * (missed > 1)}." if missed else ""
    return text + (f" The plan of {name} breaks {broken:,} rule{'s' * (broken > 1)}." if broken else "")


def _news(difference: Difference) -> str:
    table, row, column = difference.table, difference.row, difference.column
    old, new = difference.first, difference.second
    if not column:
        kind = {"Closures": "the closure of ", "Downtime": "the downtime of "}.get(table, "")
        return f"{kind}{row}{',' * bool(kind)} is {'new' if new == 'present' else 'gone'}"
    if isinstance(old, datetime) and isinstance(new, datetime):
        by = f"{duration_text(abs(new - old) / HOUR)} {'later' if new > old else 'sooner'}"
        return f"{row} is free {by}" if column == "Available from" else f"{column} of {row} is {by}"
    shown = (
        moment_text(new)
        if isinstance(new, datetime)
        else f"{new:,.10g}"
        if isinstance(new, float | int)
        else new
    )
    if table in ("A", "CF", "DP", "Distances"):
        return f"{table} for {row} and {column} is now {shown or 'blank'}"
    return f"{row if table == 'Settings' else f'{column} of {row}'} is now {shown or 'blank'}"


def _moves(comparison: Comparison) -> Iterator[str]:
    moves, shifts = [], {}
    for change in comparison.cargoes:
        cargo, old, new = change.cargo, change.first, change.second
        if change.outcome is Outcome.TIME:
            times = ((old.load, new.load), (old.discharge, new.discharge))
            shifts[cargo] = max(abs(after - before) / HOUR for before, after in times if before and after)
        elif change.outcome is Outcome.SHIP:
            moves.append(f"{cargo} moves from {old.ship} to {new.ship}")
        elif change.outcome is not Outcome.REMOVED:
            moves.append(f"{cargo} goes on {new.ship}" if new.ship else f"{cargo} is left out")
    if moves:
        yield _few(moves)
    if shifts:
        names, most = list(shifts), duration_text(max(shifts.values()))
        who = listed(names) if len(names) <= MOST_NAMED else f"{len(names):,} cargoes"
        yield f"{who} shift by up to {most}" if len(names) > 1 else f"{who} shifts by {most}"


def _few(items: Sequence[str]) -> str:
    more = len(items) - MOST_NAMED
    return "; ".join([*items[:MOST_NAMED], f"and {more:,} more"] if more > 1 else items)
