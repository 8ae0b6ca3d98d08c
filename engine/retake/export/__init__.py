"""What leaves Retake: audio, text, subtitles and labels."""
