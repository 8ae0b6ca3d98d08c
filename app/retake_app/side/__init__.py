"""The panel beside the transcript: edits, clean-up, sound and chapters."""
