"""A document's tracks: their settings, their samples, and each one alone."""
