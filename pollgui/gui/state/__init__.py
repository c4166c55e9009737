"""The open project, and what is calculated from it."""
