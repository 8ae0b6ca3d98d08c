"""Any of the papers' systems as a `Voice`: encode the context, fill the gap, decode."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from retake.align.words import Word
from retake.audio.signal import resample
from retake.audio.spectra import without_noise
from retake.audio.time import FRAME_RATE, SPEECH_RATE, frames_to_samples
from retake.models.e1.prosody import accent_of
from retake.models.inpainter import Gap, Inpainter
from retake.models.sampling import Sampling
from retake.models.utterances import Utterance
from retake.models.voice import DRAWN, HANDLE_FRAMES, Line, Passage, Rendering, Request
from retake.vocoder import world
from retake.vocoder.intonation import Intonation
from retake.vocoder.script import PAUSE, Script, Speech

_DECODED_CONTEXT = 40  # frames


def say_alone(network: Inpainter, phones: np.ndarray, text: str, sampling: Sampling) -> np.ndarray:
    """The samples of a whole utterance, in a voice of the model's choosing."""
    nothing = Utterance(np.zeros((0, network.codec.channels), np.float32), PAUSE[:0], np.zeros(0, np.int64), "")
    frames = network.fill(Gap(nothing, phones, text, nothing), sampling).takes[0]
    return network.codec.decode(frames, network.device)


def _directed(
    frames: np.ndarray, line: Line, script: Script, words: Sequence[Word], rate: int, length: int
) -> np.ndarray:
    """These models take no direction, so WORLD says their `frames` again with the line's emphasis and pitch."""
    take = Speech(Script.of_words(words, 0, len(frames), rate), frames)
    intonation, accent = Intonation(take, DRAWN), accent_of(line, script, take)
    sound = intonation.stressed(world.synthesise(intonation.directed(take, accent, line.pitch).frames), take, accent)
    return np.pad(resample(sound, SPEECH_RATE, rate), (0, length))[:length]


@dataclass(frozen=True)
class InpainterVoice:
    network: Inpainter
    steps: int | None = None

    @property
    def rate(self) -> int:
        return self.network.codec.rate

    def _sampling(self, seeds: Sequence[int]) -> Sampling:
        return Sampling.seeded(seeds, self.network.shape.temperature, self.steps)

    def _hear(self, passage: Passage, ends_at_edit: bool) -> Utterance:
        """Without the word that its far edge cuts, since the text would promise more than is heard."""
        length, codec = len(passage.samples), self.network.codec
        words = [word for word in passage.words if word.start >= 0 and word.end <= length]
        cut = [word for word in passage.words if (word.start < 0 if ends_at_edit else word.end > length)]
        if cut:
            length = length - cut[-1].end if ends_at_edit else cut[0].start
        step = self.network.stride * codec.hop
        length = max(round(length / step), -(-frames_to_samples(HANDLE_FRAMES, self.rate) // step)) * step
        start = len(passage.samples) - length if ends_at_edit else 0
        frames = codec.encode(np.pad(passage.samples, length)[length + start :][:length], self.network.device)
        script = Script.of_words(words, start, len(frames), self.rate, codec.frame_rate)
        return Utterance(frames, script.phones, script.durations, " ".join(word.text for word in words))

    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        line, codec = request.line, self.network.codec
        gap = Gap(
            self._hear(request.before, True), line.encoded, " ".join(line.words), self._hear(request.after, False)
        )
        filled = self.network.fill(gap, self._sampling(seeds), line.speed)
        handle, first = frames_to_samples(HANDLE_FRAMES, self.rate), len(gap.before.frames)
        lead, length = min(first, _DECODED_CONTEXT), int(filled.durations.sum())
        # The model chose where each phone goes, so these times are a guess.
        words = tuple(replace(word, unsure=True) for word in line.timed(filled.durations * codec.hop, handle))
        renderings = []
        for frames in filled.takes:
            decoded = codec.decode(frames[first - lead : first + length + _DECODED_CONTEXT], self.network.device)
            samples = decoded[lead * codec.hop - handle : (lead + length) * codec.hop + handle].astype(np.float64)
            analysed = world.analyse(resample(samples, self.rate, SPEECH_RATE))
            if words and (line.emphasis or line.pitch):
                script = Script(line.encoded, np.round(filled.durations * FRAME_RATE / codec.frame_rate).astype(int))
                samples = _directed(analysed, line, script, words, self.rate, len(samples))
            if request.noise is not None:
                hertz = np.fft.rfftfreq(world.FFT_SIZE, 1 / SPEECH_RATE)
                samples = without_noise(samples, self.rate, hertz, request.noise * self.rate / SPEECH_RATE)
            renderings.append(Rendering(samples, analysed, words))
        return renderings

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        return say_alone(self.network, line.encoded, " ".join(line.words), self._sampling([seed]))
