"""The helper behind the book."""
