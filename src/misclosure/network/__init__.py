"""Points, observations and their linearisation."""
