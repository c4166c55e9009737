"""The set-up with the lowest waiting cost that keeps to the targets."""
