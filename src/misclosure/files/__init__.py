"""Networks from tables and GNU Gama files, and the results as text, JSON or a page."""
