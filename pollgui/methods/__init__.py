"""One module a method: a System goes in, waiting times come out."""
