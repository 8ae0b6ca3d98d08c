"""Where each word and phone lies in a recording."""
