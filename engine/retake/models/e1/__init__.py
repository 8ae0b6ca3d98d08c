"""The compact E1 TTS (Liu et al., 2024): a diffusion transformer on WORLD frames, distilled to one step."""
