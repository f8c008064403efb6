"""What the methods share: the network, the incumbent, threads, CBC and the compiler. Solver code only."""
