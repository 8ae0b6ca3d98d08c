"""Words, waveform and spectrogram on one time axis."""
