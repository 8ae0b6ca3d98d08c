"""The transcript, as a page to type on."""
