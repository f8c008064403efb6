"""The case as editable cells, faulty ones included, and the way to and from a Case.

`layout` lists the sheets and columns, and is imported directly.
"""

from pdp_desktop.tables import typed_dates, typed_numbers, units
from pdp_desktop.tables.as_json import tables_from_json, tables_to_json
from pdp_desktop.tables.case_tables import NO, Pair, Row, Tables, UnknownName, Unreadable, Value
from pdp_desktop.tables.cell_values import (
    ACTIONS,
    DASHES,
    NUMBER_KINDS,
    TIME_KINDS,
    UNFILLED,
    WARNINGS,
    cell_text,
    expectation,
    parse_text,
    read_cell,
    shows_another_unit,
    unit_shown,
    yes_or_no,
)
from pdp_desktop.tables.conventions import Ambiguity, Choice, Conventions, DateOrder, DecimalMark, Question
from pdp_desktop.tables.derived import Derived, Deriver, derives_any, has_blanks
from pdp_desktop.tables.from_case import apply_case, tables_from_case
from pdp_desktop.tables.own_cells import BLANK, OwnCell, with_arrivals
from pdp_desktop.tables.placement import Placement
from pdp_desktop.tables.plausibility import PROPOSED, Doubt, explained, proposal_text
from pdp_desktop.tables.to_case import Built, build_case
from pdp_desktop.tables.units import Heading, match_heading, missing_columns, split_unit, unit_in

__all__ = [
    "ACTIONS",
    "BLANK",
    "DASHES",
    "NO",
    "NUMBER_KINDS",
    "PROPOSED",
    "TIME_KINDS",
    "UNFILLED",
    "WARNINGS",
    "Ambiguity",
    "Built",
    "Choice",
    "Conventions",
    "DateOrder",
    "DecimalMark",
    "Derived",
    "Deriver",
    "Doubt",
    "Heading",
    "OwnCell",
    "Pair",
    "Placement",
    "Question",
    "Row",
    "Tables",
    "UnknownName",
    "Unreadable",
    "Value",
    "apply_case",
    "build_case",
    "cell_text",
    "derives_any",
    "expectation",
    "explained",
    "has_blanks",
    "match_heading",
    "missing_columns",
    "parse_text",
    "proposal_text",
    "read_cell",
    "shows_another_unit",
    "split_unit",
    "tables_from_case",
    "tables_from_json",
    "tables_to_json",
    "typed_dates",
    "typed_numbers",
    "unit_in",
    "unit_shown",
    "units",
    "with_arrivals",
    "yes_or_no",
]
