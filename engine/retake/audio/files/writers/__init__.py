"""From samples to a file's bytes: what each kind of file can hold, and its encoder."""
