"""Finds the routes that the duals make cheap, in each ship's graph of states."""
