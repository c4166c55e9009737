"""What the words in headings and cells mean."""
