"""The ruin-and-recreate search: a plan at once, and better ones as it goes on."""
