"""Training the aligner's phone scorer: `python -m retake.train.scorer FEATURES -o OUT.npz`."""
