"""The tables and matrices in which a case is edited."""
