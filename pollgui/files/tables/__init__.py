"""The one reader of tables, for imports, the fit helper and pasting."""
