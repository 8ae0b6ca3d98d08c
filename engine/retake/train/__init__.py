"""From a folder of speech to a model folder."""
