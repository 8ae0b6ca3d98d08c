"""Transcript files, with one reader to a kind of layout rather than to a brand."""
