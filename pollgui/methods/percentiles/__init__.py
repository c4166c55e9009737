"""How the waits are spread, and the formulas for that."""
