"""The project file, its migrations, and autosave."""
