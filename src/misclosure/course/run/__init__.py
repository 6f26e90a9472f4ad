"""Rebuilding a sheet with a student's work in it, and running it in a kernel."""
