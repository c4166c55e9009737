"""The plan with the lowest waiting cost or stock that keeps to the targets."""
