"""Web pages: feedback, answer keys and the class report."""
