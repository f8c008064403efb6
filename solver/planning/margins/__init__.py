"""What a plan's spare time is worth: the delay that it can absorb, and the fuel that it can save."""
