"""The phone set, and how each word is pronounced."""
