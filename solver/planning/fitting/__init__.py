"""Fitting a cargo or a changed route into a plan, and naming what stands in the way."""
