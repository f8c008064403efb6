import subprocess
import sys

import pytest

from pdp_desktop.ashore import miles_inland
from solver.case import Position


@pytest.mark.parametrize("place", [(-15.8, -47.9), (48.9, 2.3), (67, 177), (-85, 100), (-80, 30), (-25, 135)])
def test_far_inland(place):
    assert miles_inland(Position(*place)) == 30


@pytest.mark.parametrize(
    "place", [(-25, -43), (0, 0), (56.5, 3.2), (0, 180), (40, -180), (39, 51.5), (90, 0)]
)
def test_open_sea(place):
    assert miles_inland(Position(*place)) == -30


def test_a_port_is_on_the_coast():
    assert abs(miles_inland(Position(-23.8, -45.39))) < 3


def test_opening_a_case_with_every_distance_given_does_not_load_numpy():
    code = (
        "import sys; from pdp_desktop import api, assets; api.read(assets.resource('example.xlsx')); "
        "assert 'pdp_desktop.ashore' in sys.modules and 'numpy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
