"""The flags for copying. None of them changes a mark."""
