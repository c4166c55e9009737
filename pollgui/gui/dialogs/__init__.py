"""Windows for one task each."""
