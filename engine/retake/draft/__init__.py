"""Typing that the audio does not have yet: what it changes, search, and undo."""
