"""A search for the words of a text that allows for mistakes in it: words that are not said, and speech it lacks."""
