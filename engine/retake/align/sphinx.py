"""Running one of pocketsphinx's own searches."""

from pocketsphinx import Decoder


def decode(decoder: Decoder, audio: bytes) -> None:
    """Run a decoder's search over 16-bit audio at SPEECH_RATE."""
    decoder.reinit_feat()  # forget the last noise estimate, so results do not depend on order
    decoder.start_utt()
    decoder.process_raw(audio, full_utt=True)
    decoder.end_utt()
