"""Step 5: the scenarios, machine by machine."""
