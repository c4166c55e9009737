"""Wheels that are costed without a simulation, by the hundred thousand, to find good starts."""
