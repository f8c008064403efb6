"""The tables and matrices in which a case is edited."""

from pdp_desktop.gui.editors.editor import Editor
from pdp_desktop.gui.editors.list_editor import ListEditor
from pdp_desktop.gui.editors.matrices import AModel, CFModel, DistanceModel, OutcomeModel
from pdp_desktop.gui.editors.matrix_editor import DPEditor, MatrixEditor
from pdp_desktop.gui.editors.new_sites import create_unknown_sites
from pdp_desktop.gui.editors.outage_page import OutagePage
from pdp_desktop.gui.editors.settings_editor import SettingsEditor
from pdp_desktop.gui.editors.unknown_names import mend_unknown_name

__all__ = [
    "AModel",
    "CFModel",
    "DPEditor",
    "DistanceModel",
    "Editor",
    "ListEditor",
    "MatrixEditor",
    "OutagePage",
    "OutcomeModel",
    "SettingsEditor",
    "create_unknown_sites",
    "mend_unknown_name",
]
