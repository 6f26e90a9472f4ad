"""The course folder, its records and the class list."""
