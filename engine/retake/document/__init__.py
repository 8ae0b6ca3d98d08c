"""The immutable document: a recording, its words, and the edits laid over it. It knows no model."""
