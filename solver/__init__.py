"""The planning problem and its algorithms: no Qt, no Excel, no printing."""
