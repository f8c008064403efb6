"""The guided set-up: from a planner's own lists to a case that can be solved."""
