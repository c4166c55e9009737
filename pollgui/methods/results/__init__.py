"""What the methods find, and each figure that follows from it."""
