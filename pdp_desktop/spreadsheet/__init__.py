"""Files and cells, knowing nothing of ships. `readers` and `writers` hold the file formats."""

from pdp_desktop.spreadsheet.addresses import LAST_ROW, At, address, corners, letters
from pdp_desktop.spreadsheet.causes import Cause, by_cause, fault_lines
from pdp_desktop.spreadsheet.disk import another_name, same_file, write_atomically
from pdp_desktop.spreadsheet.faults import ChangedOnDisk, SaveError, WorkbookError, WouldLose
from pdp_desktop.spreadsheet.findings import Fault, Note, Unknown
from pdp_desktop.spreadsheet.grid import EPOCH_1900, ERRORS, NO_STORED_VALUE, Cell, Grid, Shown
from pdp_desktop.spreadsheet.names import Names, fold, squash, trim
from pdp_desktop.spreadsheet.serials import from_serial, to_serial

__all__ = [
    "EPOCH_1900",
    "ERRORS",
    "LAST_ROW",
    "NO_STORED_VALUE",
    "At",
    "Cause",
    "Cell",
    "ChangedOnDisk",
    "Fault",
    "Grid",
    "Names",
    "Note",
    "SaveError",
    "Shown",
    "Unknown",
    "WorkbookError",
    "WouldLose",
    "address",
    "another_name",
    "by_cause",
    "corners",
    "fault_lines",
    "fold",
    "from_serial",
    "letters",
    "same_file",
    "squash",
    "to_serial",
    "trim",
    "write_atomically",
]
