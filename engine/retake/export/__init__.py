"""What leaves Retake: the mix, stems, timelines, text, subtitles and labels."""
