"""Opening, saving and exporting, and the conversation around each."""
