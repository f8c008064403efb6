"""Routes and distances round the land, on the Natural Earth coastline."""

from pdp_desktop.sea.routes import sea_miles, sea_route

__all__ = ["sea_miles", "sea_route"]
