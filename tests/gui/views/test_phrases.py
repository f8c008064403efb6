import pytest

from pdp_desktop.gui.views.common.phrases import abbreviations


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["C002", "C003", "URG1"], ["2", "3", "U1"]),
        (["C001", "C010", "URG1"], ["1", "10", "U1"]),
        (["C2", "URG1"], ["C2", "U1"]),
        (["C1", "C2", "C3", "URG1", "UP1"], ["1", "2", "3", None, None]),
        (["C1", "C2", "2"], ["1", None, None]),
        (["C01", "C1", "C00", "Extra"], [None, None, "0", None]),
        (["Lot 1", "Lot 2", "2027-3"], ["1", "2", None]),
    ],
)
def test_a_short_label_is_never_taken_for_another_cargo(names, short):
    assert list(map(abbreviations(names).get, names)) == short
