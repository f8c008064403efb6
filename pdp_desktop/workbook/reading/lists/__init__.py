"""Importing a list or a table from a file of its own, in whatever words the planner has headed it."""
