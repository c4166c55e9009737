"""Step 4: what each column of the products means, and in which unit."""
