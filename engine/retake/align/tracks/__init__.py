"""Several microphones that may hear each other: when each started, and whose voice is on it."""
