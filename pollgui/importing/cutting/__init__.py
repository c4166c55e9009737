"""Step 1: files are cut into tables."""
