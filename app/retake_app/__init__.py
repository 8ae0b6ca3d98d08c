"""The desktop window. It has no public API: start it with `retake`."""

__all__: list[str] = []
