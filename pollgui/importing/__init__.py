"""From a table that was read to a sample, a queue table or a job log."""
