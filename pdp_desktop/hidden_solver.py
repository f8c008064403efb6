"""`solver` is a common name, and a user's own file of that name can come first on Python's path."""

import importlib.util
import sys
from pathlib import Path


def require_our_solver() -> None:
    """Raises ImportError if `import solver` would find something else, which it does not run."""
    spec = None if getattr(sys, "frozen", False) else importlib.util.find_spec("solver")
    if spec is None:
        return
    found = Path(next(iter(spec.submodule_search_locations or ()), spec.origin or "solver"))
    if found.resolve() != Path(__file__).resolve().parent.with_name("solver"):
        raise ImportError(
            f"{found} hides PDP Desktop's own package, which is also named solver. "
            "Rename it, or keep its folder off Python's path.",
            name="solver",
        )
