"""Typed text: its tokens and markup, and what differs between two texts."""
