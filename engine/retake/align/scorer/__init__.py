"""A small network that says which phone is heard in each frame, in any room and over any line."""
