"""Why a cargo is left out or cannot move, and the changes to the case that would let it."""
