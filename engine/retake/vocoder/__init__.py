"""Between samples and WORLD frames: envelopes, excitation, phases, and the bands below and above.

It knows no network and no document.
"""
