"""What an import is unsure of, and what the user has answered."""
