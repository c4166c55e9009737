"""The functions that `import pollgui` offers. The window and the command line stand on them too."""
