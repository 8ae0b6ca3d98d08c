"""E1 TTS (Liu et al., 2024): a diffusion transformer distilled to one step."""
