"""Figures described as data, and the code that draws and exports them."""
