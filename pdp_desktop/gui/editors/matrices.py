"""How A, CF, DP, their combined outcome and the distances each read."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pdp_desktop.gui.editors.access import access_case, sentence
from pdp_desktop.gui.editors.cell_style import CellStyle
from pdp_desktop.gui.editors.grid import READ_ONLY, Cell, Index
from pdp_desktop.gui.editors.matrix_model import MatrixModel
from pdp_desktop.gui.editors.worded_bars import as_bars
from pdp_desktop.gui.widgets.theme import Shade
from pdp_desktop.tables import NO, Pair
from pdp_desktop.tables.layout import CF, DISTANCES, DP, A
from solver.berthing import Berthing, berthing, dp_rule
from solver.case import Case

OPEN = CellStyle("✓", muted=True)
CLOSED = CellStyle("✕", Shade.BARRED, bold=True)


class AccessModel(MatrixModel):
    case = Case((), (), ())

    def refresh(self) -> None:
        self.case = access_case(self.document.tables)
        super().refresh()

    def terms(self, pair: Pair) -> Berthing:
        return berthing(self.case, self.case.ship[pair[0]], self.case.site[pair[1]])

    def sentence(self, pair: Pair) -> str:
        return sentence(self.case, self.case.ship[pair[0]], self.case.site[pair[1]])


class AModel(AccessModel):
    matrix = A
    hint = "Where is each ship barred? Click a figure or press Space to switch it."
    # The figures of the sheet: a tick would suggest that yes lets a ship in.
    free = CellStyle("0", muted=True)
    barred = CellStyle("1", Shade.BARRED, bold=True)
    eased = CellStyle("1 CF", Shade.LIMITED, bold=True)
    legend = ((barred, "barred"), (eased, "barred unless part-laden, by CF"), (free, "may berth"))

    def style_of(self, pair: Pair) -> CellStyle:
        if pair not in self.case.forbidden:
            return self.free
        return self.barred if self.terms(pair).barred_by_a else self.eased

    def toggled(self, pair: Pair) -> str:
        return "0" if self.entry(pair) else "1"

    def text(self, row: int, column: int) -> str:
        text = super().text(row, column)
        return {"yes": "1", "no": "0"}.get(text, text)

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        if (bars := as_bars(QApplication.activeWindow(), cells)) is not None:
            super().write(bars, verb)


class CFModel(AccessModel):
    matrix = CF
    hint = "Where A bars a ship, type the % of its capacity with which it may still call, or tick the box."
    legend = (
        (CellStyle("60 %", Shade.LIMITED, bold=True), "may call part-laden"),
        (CLOSED, "barred by A"),
        (CellStyle("(60 %)", Shade.UNUSED, muted=True), "no effect: A does not bar it"),
    )
    _usual = "50"  # what a tick gives: the figure last typed

    def style_of(self, pair: Pair) -> CellStyle:
        limit = self.case.draft_limits.get(pair, 0)
        if pair not in self.case.forbidden:
            return CellStyle(f"({limit:g} %)" if limit > 0 else "", Shade.UNUSED, muted=True)
        return CellStyle(f"{limit:g} %", Shade.LIMITED, bold=True) if limit > 0 else CLOSED

    def sentence(self, pair: Pair) -> str:
        unused = "" if pair in self.case.forbidden else " CF has no effect here, since A does not bar it."
        return super().sentence(pair) + unused

    def switch(self, row: int, column: int) -> bool:
        return self.case.draft_limits.get(self.place(row, column), 0) > 0

    def toggled(self, pair: Pair) -> str:
        return "" if self.case.draft_limits.get(pair, 0) > 0 else self._usual

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        super().write(cells, verb)
        for cell in list(cells)[:1]:
            if self.case.draft_limits.get(self.place(*cell), 0) > 0:
                self._usual = self.text(*cell)


class DPModel(AccessModel):
    matrix = DP
    hint = "To override the rule, type a % or no, or tick the box. Delete returns to it."
    legend = (
        (CellStyle("50 %", muted=True), "most on arrival, by the rule"),
        (CellStyle("✕", Shade.UNUSED, muted=True), "may not load, by the rule"),
        (CellStyle("• 70 %", Shade.GOOD, bold=True), "override"),
        (CellStyle("• no", Shade.BARRED, bold=True), "override"),
    )

    def rule(self, pair: Pair) -> float | None:
        return dp_rule(self.case, self.case.ship[pair[0]], self.case.site[pair[1]])

    def style_of(self, pair: Pair) -> CellStyle:
        limit = self.terms(pair).arrival_limit
        if pair in self.case.dp_limits:
            return self.legend[3][0] if limit is None else CellStyle(f"• {limit:g} %", Shade.GOOD, bold=True)
        return self.legend[1][0] if limit is None else CellStyle(f"{limit:g} %", muted=True)

    def sentence(self, pair: Pair) -> str:
        rule = "no" if self.rule(pair) is None else f"{self.rule(pair):g} %"
        return super().sentence(pair) + (
            f" The rule would give {rule}." if pair in self.case.dp_limits else ""
        )

    def switch(self, row: int, column: int) -> bool:
        return self.place(row, column) in self.case.dp_limits

    def toggled(self, pair: Pair) -> str:
        if pair in self.case.dp_limits:
            return ""
        return NO if self.rule(pair) is not None else f"{self.case.settings.conventional_ship_limit:g}%"

    def heading(self, name: str, across: bool) -> str:
        has_dp = self.case.site[name].dp if across else self.case.ship[name].dp
        return super().heading(name, across) + ("\n" if across else "  ") + ("◆ DP" if has_dp else "")


class OutcomeModel(AccessModel):
    matrix = A
    hint = "What A, CF and DP allow together. Change it in their own tabs."
    legend = (
        (OPEN, "any load"),
        (CellStyle("→ 50 %", Shade.GOOD), "most on arrival (DP)"),
        (CellStyle("≤ 60 %", Shade.LIMITED), "most at any time (CF)"),
        (CellStyle("✕ A", Shade.BARRED), "barred, and by what"),
    )

    def style_of(self, pair: Pair) -> CellStyle:
        terms = self.terms(pair)
        if terms.barred_by_a or terms.barred_by_dp:
            return CellStyle("✕ A" if terms.barred_by_a else "✕ DP", Shade.BARRED)
        revision, arrival = terms.draft_limit, terms.arrival_limit
        if revision is None:
            return OPEN if arrival is None else CellStyle(f"→ {arrival:g} %", Shade.GOOD)
        return CellStyle(
            f"→{arrival:g} ≤{revision:g}"
            if arrival is not None and arrival < revision
            else f"≤ {revision:g} %",
            Shade.LIMITED,
        )

    def text(self, row: int, column: int) -> str:
        return self.style_of(self.place(row, column)).text

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        self.document.said.emit(self.hint)


class DistanceModel(MatrixModel):
    matrix = DISTANCES
    hint = "Nautical miles, from the site on the left to the site on top. Type no to close a leg."
    closed = CellStyle("no", Shade.BARRED, bold=True)
    legend = (
        (CellStyle("120"), "given"),
        (closed, "cannot be sailed"),
        (CellStyle("(120)", Shade.UNUSED, muted=True), "from the opposite direction"),
        (CellStyle("≈ 120", Shade.GOOD), "estimate, round the land"),
    )

    def style_of(self, pair: Pair) -> CellStyle:
        if pair[0] == pair[1]:
            return CellStyle("", Shade.LINE)
        if isinstance(miles := self.entry(pair), float):
            return CellStyle(f"{round(miles, 1):,g}")
        if miles == NO:
            return self.closed
        if self.entry(pair[::-1]) == NO:
            return CellStyle("(no)", Shade.UNUSED, muted=True)
        if isinstance(miles := self.entry(pair[::-1]), float):
            return CellStyle(f"({round(miles, 1):,g})", Shade.UNUSED, muted=True)
        estimates = self.document.case.estimates if self.document.case else {}
        estimate = estimates.get(pair, estimates.get(pair[::-1]))
        return CellStyle("") if estimate is None else CellStyle(f"≈ {estimate:,.0f}", Shade.GOOD)

    def sentence(self, pair: Pair) -> str:
        if pair[0] == pair[1]:
            return ""
        miles = self.style_of(pair).text
        if miles in (NO, f"({NO})"):
            why = "" if miles == NO else ", since the opposite direction says no and this cell is blank"
            return f"No ship may sail straight from {pair[0]} to {pair[1]}{why}."
        return f"From {pair[0]} to {pair[1]}: " + (
            f"{miles} nm." if miles else "measured when a plan needs it."
        )
