"""The panes of the main window. They draw results and never compute them."""
