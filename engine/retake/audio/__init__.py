"""Recordings: decoding, reading, joining and writing samples."""
