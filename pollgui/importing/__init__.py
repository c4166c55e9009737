"""From a user's tables to a project, in five steps with a folder each."""
