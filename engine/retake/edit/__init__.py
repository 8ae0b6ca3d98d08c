"""Documents, and the edits that turn one into the next."""
