"""A latitude and a longitude in one piece of text, as a chart, a list or a web map gives them."""

import re

from pdp_desktop.tables import parse_text
from pdp_desktop.tables.layout import SITES
from solver.case import Position

# A comma between two digits is a decimal mark, unless the text has decimal points.
_GAP = re.compile(r"\s*[;/|]\s*|,?\s+|,(?=[-+])|(?<=[NSEWLOnsewlo]),?(?=\d)")


def position_in(text: str) -> Position | None:
    """None unless there is just one way to read it. The latitude is first, unless letters say otherwise."""
    text = re.sub(r"\b(lat(itude)?|long?(itude)?)\b[.:=]?", " ", text.replace("−", "-"), flags=re.IGNORECASE)
    text = text.strip(" ()[]\t\r\n")
    if len(text) > 80:
        return None
    gaps = [*_GAP.finditer(text), *(re.finditer(",", text) if "." in text else ())]
    found = set()
    for gap in gaps:
        one, other = text[: gap.start()].strip(" ,"), text[gap.end() :].strip(" ,")
        lettered = [bool(re.search("[a-z]", part, re.IGNORECASE)) for part in (one, other)]
        if lettered[0] == lettered[1]:
            found |= {_position(one, other), _position(other, one) if lettered[0] else None} - {None}
    return found.pop() if len(found) == 1 else None


def _position(north: str, east: str) -> Position | None:
    latitude, longitude = (
        parse_text(SITES.column(key), text) for key, text in (("latitude", north), ("longitude", east))
    )
    if isinstance(latitude, float) and isinstance(longitude, float):
        return Position(latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
    return None
