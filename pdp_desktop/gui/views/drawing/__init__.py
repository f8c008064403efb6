"""Drawing primitives, which know nothing of plans."""
