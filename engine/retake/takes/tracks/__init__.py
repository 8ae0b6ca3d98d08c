"""Edits to several tracks: a take is made on one, and the others keep in step."""
