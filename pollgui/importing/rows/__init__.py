"""Step 2: what one row of each table is."""
