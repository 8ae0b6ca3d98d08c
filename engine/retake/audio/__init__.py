"""Samples in memory: a recording, its time, spectra, joins and loudness."""
