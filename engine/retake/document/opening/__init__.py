"""From a recording to a document: all at once, or as its words and speakers are found."""
