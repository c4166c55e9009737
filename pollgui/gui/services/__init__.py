"""Background work and exporting, for any window or dialog."""
