"""How A, CF, DP, their combined outcome and the distances each read."""

from collections.abc import Mapping

from PySide6.QtCore import Qt

from pdp_desktop.gui.editors.access import access_case, sentence
from pdp_desktop.gui.editors.face import Face
from pdp_desktop.gui.editors.grid import READ_ONLY, Cell, Index
from pdp_desktop.gui.editors.matrix_model import MatrixModel
from pdp_desktop.gui.theme import Shade
from pdp_desktop.workbook.layout import CF, DISTANCES, DP, A
from pdp_desktop.workbook.tables import NO, Pair
from solver.berthing import Berthing, berthing, dp_rule
from solver.case import Case

OPEN = Face("✓", muted=True)
CLOSED = Face("✕", Shade.BARRED, bold=True)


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
    hint = "Where may each ship berth? Click a mark or press Space to switch it."
    eased = Face("✕ CF", Shade.LIMITED, bold=True)
    legend = ((OPEN, "may berth"), (CLOSED, "may not"), (eased, "only part-laden, by CF"))

    def face_of(self, pair: Pair) -> Face:
        if pair not in self.case.forbidden:
            return OPEN
        return CLOSED if self.terms(pair).barred_by_a else self.eased

    def toggled(self, pair: Pair) -> str:
        return "0" if self.entry(pair) else "1"

    def text(self, row: int, column: int) -> str:
        text = super().text(row, column)
        return {"yes": "1", "no": "0"}.get(text, text)


class CFModel(AccessModel):
    matrix = CF
    hint = "Where A bars a ship, type the % of its capacity with which it may still call, or tick the box."
    legend = (
        (Face("60 %", Shade.LIMITED, bold=True), "may call part-laden"),
        (CLOSED, "barred by A"),
        (Face("(60 %)", Shade.UNUSED, muted=True), "no effect: A does not bar it"),
    )
    _usual = "50"  # what a tick gives: the figure last typed

    def face_of(self, pair: Pair) -> Face:
        limit = self.case.draft_limits.get(pair, 0)
        if pair not in self.case.forbidden:
            return Face(f"({limit:g} %)" if limit > 0 else "", Shade.UNUSED, muted=True)
        return Face(f"{limit:g} %", Shade.LIMITED, bold=True) if limit > 0 else CLOSED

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
        (Face("50 %", muted=True), "most on arrival, by the rule"),
        (Face("✕", Shade.UNUSED, muted=True), "may not load, by the rule"),
        (Face("• 70 %", Shade.GOOD, bold=True), "override"),
        (Face("• no", Shade.BARRED, bold=True), "override"),
    )

    def rule(self, pair: Pair) -> float | None:
        return dp_rule(self.case, self.case.ship[pair[0]], self.case.site[pair[1]])

    def face_of(self, pair: Pair) -> Face:
        limit = self.terms(pair).arrival_limit
        if pair in self.case.dp_limits:
            return self.legend[3][0] if limit is None else Face(f"• {limit:g} %", Shade.GOOD, bold=True)
        return self.legend[1][0] if limit is None else Face(f"{limit:g} %", muted=True)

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
        (Face("→ 50 %", Shade.GOOD), "most on arrival (DP)"),
        (Face("≤ 60 %", Shade.LIMITED), "most at any time (CF)"),
        (Face("✕ A", Shade.BARRED), "barred, and by what"),
    )

    def face_of(self, pair: Pair) -> Face:
        terms = self.terms(pair)
        if terms.barred_by_a or terms.barred_by_dp:
            return Face("✕ A" if terms.barred_by_a else "✕ DP", Shade.BARRED)
        draft, arrival = terms.draft_limit, terms.arrival_limit
        if draft is None:
            return OPEN if arrival is None else Face(f"→ {arrival:g} %", Shade.GOOD)
        return Face(
            f"→{arrival:g} ≤{draft:g}" if arrival is not None and arrival < draft else f"≤ {draft:g} %",
            Shade.LIMITED,
        )

    def text(self, row: int, column: int) -> str:
        return self.face_of(self.place(row, column)).text

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY

    def write(self, cells: Mapping[Cell, str], verb: str) -> None:
        self.document.said.emit(self.hint)


class DistanceModel(MatrixModel):
    matrix = DISTANCES
    hint = "Nautical miles, from the site on the left to the site on top."
    legend = (
        (Face("120"), "given"),
        (Face("(120)", Shade.UNUSED, muted=True), "from the opposite direction"),
        (Face("≈ 120", Shade.GOOD), "estimate, round the land"),
    )

    def face_of(self, pair: Pair) -> Face:
        if pair[0] == pair[1]:
            return Face("", Shade.LINE)
        if isinstance(miles := self.entry(pair), float):
            return Face(f"{round(miles, 1):,g}")
        if isinstance(miles := self.entry(pair[::-1]), float):
            return Face(f"({round(miles, 1):,g})", Shade.UNUSED, muted=True)
        estimates = self.document.case.estimates if self.document.case else {}
        estimate = estimates.get(pair, estimates.get(pair[::-1]))
        return Face("") if estimate is None else Face(f"≈ {estimate:,.0f}", Shade.GOOD)

    def sentence(self, pair: Pair) -> str:
        if pair[0] == pair[1]:
            return ""
        miles = self.face_of(pair).text
        return f"From {pair[0]} to {pair[1]}: " + (
            f"{miles} nm." if miles else "measured when a plan needs it."
        )
