"""The user's own orders, played on a scenario: by the clock, and with nothing random."""
