"""From a log of jobs to the polling system that made it."""
