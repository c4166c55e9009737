"""Samples in, distributions and diagnostics out."""
