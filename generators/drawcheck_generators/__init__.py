"""The textbook sampling methods, one family a file."""
