"""The bars and panels around the transcript."""
