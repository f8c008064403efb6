import re
from xml.etree import ElementTree


def test_the_legend_is_not_clipped_away(planner, tmp_path):
    planner.views.ships.export(tmp_path / "ships.svg")
    parts = list(ElementTree.parse(tmp_path / "ships.svg").iter())
    clips = [part.get("clip-path") for part in parts if "Discharging" in part.itertext()]
    outlines = {
        f"url(#{part.get('id')})": part[0].get("d") for part in parts if part.tag.endswith("clipPath")
    }
    assert clips
    for clip in filter(None, clips):
        assert re.match(r"M0,0 ", outlines[clip])
