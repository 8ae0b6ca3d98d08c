"""Chapters, which follow their words through edits."""
