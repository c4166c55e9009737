"""The application among others: the desktop's requests, autosave and the error log."""
