"""Costs, use of time, load and convergence."""
