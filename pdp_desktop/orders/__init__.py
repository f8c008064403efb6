"""Voyage orders: what one ship is told of the plan, as PDF or .xlsx. No Qt, so a server can write them."""

from pdp_desktop.orders.content import Standing, ships_under_orders
from pdp_desktop.orders.writing import SUFFIXES, file_for_each, write_orders

__all__ = [
    "SUFFIXES",
    "Standing",
    "file_for_each",
    "ships_under_orders",
    "write_orders",
]
