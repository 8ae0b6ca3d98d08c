"""Typed text, the words it stands for, and their phones."""
