"""What calls the methods many times."""
