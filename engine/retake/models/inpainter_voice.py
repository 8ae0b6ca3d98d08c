"""Any of the papers' systems as a `Voice`: encode the context, fill the gap, decode."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from retake.audio.time import FRAME_RATE, frames_to_samples
from retake.models.directing import directed
from retake.models.inpainter import Gap, Inpainter
from retake.models.room_tone import without_room_tone
from retake.models.sampling import Sampling
from retake.models.script import PAUSE, Script, encode_line, timed_words
from retake.models.utterances import Utterance
from retake.models.voice import HANDLE_FRAMES, Line, Passage, Phrase, Rendering, Request
from retake.progress import Progress

_DECODED_CONTEXT = 40  # frames


def say_alone(network: Inpainter, phones: np.ndarray, text: str, sampling: Sampling) -> np.ndarray:
    """The samples of a whole utterance, in a voice of the model's choosing."""
    nothing = Utterance(np.zeros((0, network.codec.channels), np.float32), PAUSE[:0], np.zeros(0, np.int64), "")
    frames = network.fill(Gap(nothing, phones, text, nothing), sampling).frames
    return network.codec.decode(frames, network.device)


@dataclass(frozen=True)
class InpainterVoice:
    network: Inpainter
    steps: int | None = None

    @property
    def rate(self) -> int:
        return self.network.codec.rate

    def _sampling(self, seed: int) -> Sampling:
        return Sampling.seeded(seed, self.network.shape.temperature, self.steps)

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

    def listen(self, phrases: Sequence[Phrase], progress: Progress) -> None:
        """These models hear only the two sides."""

    def say(self, request: Request, seed: int) -> Rendering:
        line, codec = request.line, self.network.codec
        gap = Gap(
            self._hear(request.before, True), encode_line(line), " ".join(line.words), self._hear(request.after, False)
        )
        filled = self.network.fill(gap, self._sampling(seed), line.speed)
        handle, first = frames_to_samples(HANDLE_FRAMES, self.rate), len(gap.before.frames)
        lead, length = min(first, _DECODED_CONTEXT), int(filled.durations.sum())
        # The model chose where each phone goes, so these times are a guess.
        words = tuple(replace(word, unsure=True) for word in timed_words(line, filled.durations * codec.hop, handle))
        decoded = codec.decode(filled.frames[first - lead : first + length + _DECODED_CONTEXT], self.network.device)
        samples = decoded[lead * codec.hop - handle : (lead + length) * codec.hop + handle].astype(np.float64)
        if words and (line.emphasis or line.pitch):
            durations = np.round(filled.durations * FRAME_RATE / codec.frame_rate).astype(int)
            samples = directed(samples, self.rate, line, Script(encode_line(line), durations))
        if request.room is not None:
            samples = without_room_tone(samples, self.rate, request.room)
        return Rendering(samples, words)

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        return say_alone(self.network, encode_line(line), " ".join(line.words), self._sampling(seed))
