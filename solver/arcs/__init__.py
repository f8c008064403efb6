"""Furtado, Munari and Morabito's branch-and-cut on the arc model. Equation numbers are theirs."""
