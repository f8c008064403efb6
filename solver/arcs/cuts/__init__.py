"""The cut families. Each is a `family.Family` in a file of its own; `separation` runs them."""
