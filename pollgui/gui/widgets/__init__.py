"""Small widgets and prompts that know nothing of a project."""
