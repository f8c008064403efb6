"""PDP Desktop: an offline planner for crude-oil tankers."""

__version__ = "1.0.0"
