"""Who says each word: speaker embeddings, clustering, and the labels of the transcript."""
