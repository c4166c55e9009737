"""Step 3: every shape of table becomes products, jobs or pairs."""
