"""The guided set-up: from a planner's own lists to a case that can be solved."""

from pdp_desktop.gui.files.set_up.guide import Guide, place_sites
from pdp_desktop.gui.files.set_up.lists_page import lists_of

__all__ = ["Guide", "lists_of", "place_sites"]
