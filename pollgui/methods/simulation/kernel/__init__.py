"""The compiled simulator. The content of this folder decides whether the copy on disk is good."""
