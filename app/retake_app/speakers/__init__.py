"""Who speaks, as the user sees it and changes it."""
