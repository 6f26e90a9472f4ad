"""Where a table stands on its sheet, and what each of its columns means."""
