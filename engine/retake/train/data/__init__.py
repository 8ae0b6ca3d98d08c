"""Training data: corpora, cached features, and the batches that are drawn from them."""
