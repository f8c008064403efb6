"""What leaves the window for others to read: voyage orders, and the plan on paper."""

from pdp_desktop.gui.handouts.orders_form import issue_orders
from pdp_desktop.gui.handouts.printout import print_plan

__all__ = ["issue_orders", "print_plan"]
