"""The Why? panel: what each ship offers for a cargo, and what would let it in."""
