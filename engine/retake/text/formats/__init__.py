"""Transcript files, with one reader to a format."""
