"""E1 TTS in the shape of its paper, which finds its own phone timing."""
