"""Marks: from the checks, from the instructor, and together in the gradebook."""
