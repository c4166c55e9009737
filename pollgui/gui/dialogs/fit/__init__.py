"""The fit helper: three ways to arrive at a distribution."""
