"""Voice models: the interface that the editor knows, model folders, and a package for each family."""
