"""Speech recognisers, for a recording that has no transcript."""
