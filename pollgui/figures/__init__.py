"""Plots as plain data, which the window, the command line and the API share."""
