"""The PDF report, and the glossary that it shares with the window."""
