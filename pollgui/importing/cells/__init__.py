"""Columns read as numbers, moments and periods."""
