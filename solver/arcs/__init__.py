"""Branch-and-cut on the three-index arc model of Furtado, Munari and Morabito. Equation numbers are theirs."""
