"""The open project and the background work on it. Nothing here has a widget."""
