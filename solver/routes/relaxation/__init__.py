"""The linear program over the routes found so far, and its cuts."""
