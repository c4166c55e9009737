"""Frozen, validated values: what a user describes."""
