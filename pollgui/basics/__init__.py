"""What every layer uses: errors, limits, progress, and numbers and names as text."""
