"""What is still to be filled in or checked in a new case."""

from collections.abc import Iterator

from pdp_desktop.new_case.sites import uses
from pdp_desktop.spreadsheet import Fault, Note
from pdp_desktop.tables import PROPOSED, Tables, build_case
from pdp_desktop.tables.layout import DISTANCES, SITES, Kind

NO_POSITION = "the site has no position"


def gaps(tables: Tables) -> list[Fault]:
    """Every faulty or blank cell, and as notes every proposed one, by the tables' placements."""
    # Building looks for positions only once all else is sound, and the planner should hear of them now.
    faults = [fault for fault in build_case(tables).faults if "has no coordinates" not in fault.message]
    placement, lacking = tables.placements[SITES.name], unplaced(tables)
    for index, row in enumerate(tables.rows(SITES)):
        for key in ("latitude", "longitude"):
            place = SITES.name, placement.cell(row.id, key), index, key
            if row.name in lacking:
                faults.append(Fault(NO_POSITION, *place))
            elif PROPOSED in row.own and row.own[PROPOSED].text:
                faults.append(Note(row.own[PROPOSED].text, *place))
    return faults


def unplaced(tables: Tables) -> list[str]:
    """The sites in use that have no position, and no distance to some site that a cargo calls at."""
    used, distances = uses(tables), tables.matrix(DISTANCES)
    calls = [name for name, kinds in used.items() if set(kinds) - {Kind.SITE}]

    def legs(name: str) -> Iterator[bool]:
        for other in used if name in calls else calls:
            yield other == name or (name, other) in distances or (other, name) in distances

    blank = (row.name for row in tables.rows(SITES) if not {"latitude", "longitude"} & row.cells.keys())
    return [name for name in blank if name in used and not all(legs(name))]
