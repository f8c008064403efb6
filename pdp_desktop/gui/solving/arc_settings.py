"""The settings of the arc model's branch-and-cut."""

from PySide6.QtWidgets import QCheckBox, QGroupBox, QSpinBox, QVBoxLayout, QWidget

from pdp_desktop.gui.widgets.dialogs import Form
from solver.options import ARC_CUT_FAMILIES, ArcOptions


def family_name(family: str) -> str:
    return family.replace("-", " ").capitalize()


class ArcSettings(Form):
    def __init__(self, parent: QWidget, options: ArcOptions) -> None:
        super().__init__(parent, "Arc model settings", "The paper adds up to 100 cuts at the first 10 nodes.")
        self.cut_nodes = QSpinBox(maximum=1_000_000, value=options.cut_nodes)
        self.cuts_per_family = QSpinBox(minimum=1, maximum=100_000, value=options.cuts_per_family)
        self.heuristic_start = QCheckBox("Start from the quick search's plan")
        self.heuristic_start.setChecked(options.heuristic_start)
        self.strong_branching = QCheckBox("Strong branching")
        self.strong_branching.setChecked(options.strong_branching)
        self.families = {family: QCheckBox(family_name(family)) for family in ARC_CUT_FAMILIES}
        group = QGroupBox("Cut families")
        boxes = QVBoxLayout(group)
        for family, box in self.families.items():
            box.setChecked(family in options.families)
            boxes.addWidget(box)
        self.fields.addRow("&Nodes with cuts", self.cut_nodes)
        self.fields.addRow("&Cuts per family and round", self.cuts_per_family)
        for widget in (self.heuristic_start, self.strong_branching, group):
            self.fields.addRow(widget)

    def options(self) -> ArcOptions:
        return ArcOptions(
            cut_nodes=self.cut_nodes.value(),
            cuts_per_family=self.cuts_per_family.value(),
            families=tuple(family for family, box in self.families.items() if box.isChecked()),
            heuristic_start=self.heuristic_start.isChecked(),
            strong_branching=self.strong_branching.isChecked(),
        )
