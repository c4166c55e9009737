"""Draws figures with Qt, on the screen and into files."""
