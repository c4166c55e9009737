"""Mean waits without simulation, one module for each method."""
