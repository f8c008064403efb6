"""The window. It never imports the algorithms: they run in the solver's own process."""
