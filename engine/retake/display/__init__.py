"""A document as it is shown: paragraphs, summaries of edits, waveforms and spectrograms. No Qt."""
