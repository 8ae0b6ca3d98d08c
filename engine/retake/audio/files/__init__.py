"""Audio files: decoding them into the cache, encoding them, and their tags and markers."""
