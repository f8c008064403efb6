"""What ships are bound to do, where that cannot be done, and accepting the delay."""
