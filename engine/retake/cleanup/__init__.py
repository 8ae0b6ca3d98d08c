"""Clean-ups over a whole episode, such as fillers and long pauses."""
