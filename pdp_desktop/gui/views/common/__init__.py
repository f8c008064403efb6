"""What every view of a plan shares: the checked plan, the selection, wording and base classes."""
