"""What is still found out about a recording after it has opened: its text, its word times and its speakers."""
