"""A piece of a recording with its share of the text: what is aligned in one go."""

from collections.abc import Sequence
from dataclasses import dataclass

from retake.align.hmm.graph import OTHER_SPEECH
from retake.align.hmm.search import Heard
from retake.audio.time import frames_to_samples

# The search's table has a row for each frame and some forty columns for each word.
_MOST_SECONDS = 56
_MOST_WORDS = 200


@dataclass(frozen=True)
class Piece:
    """One that is too big has a middle in which nothing was recognised. Only its two ends are searched."""

    start: int
    stop: int
    words: range
    rate: int

    @property
    def seconds(self) -> float:
        return (self.stop - self.start) / self.rate

    @property
    def too_big(self) -> bool:
        return self.seconds > _MOST_SECONDS or len(self.words) > _MOST_WORDS

    @property
    def searched_words(self) -> list[int]:
        half = _MOST_WORDS // 2
        return [*self.words[:half], *self.words[half:][-half:]]

    @property
    def searched_spans(self) -> tuple[tuple[int, int], tuple[int, int]]:
        reach, middle = _MOST_SECONDS // 2 * self.rate, (self.start + self.stop) // 2
        return (self.start, min(self.start + reach, middle)), (max(self.stop - reach, middle), self.stop)

    def locate(self, heard: Sequence[Heard]) -> list[Heard]:
        """From frames and words of what was searched to samples and words of the whole."""
        (_, seam), (resumes, _) = self.searched_spans
        words = self.searched_words
        located = [Heard(OTHER_SPEECH, (), [seam, resumes], 0)] if resumes > seam else []
        for item in heard:
            edges = [self.start + frames_to_samples(frame, self.rate) for frame in item.edges]
            if item.word != OTHER_SPEECH and edges[0] < seam < edges[-1] and resumes > seam:
                continue
            moved = [min(edge + (resumes - seam) * (edge > seam or edges[0] == seam), self.stop) for edge in edges]
            located.append(
                item._replace(word=item.word if item.word == OTHER_SPEECH else words[item.word], edges=moved)
            )
        return sorted(located, key=lambda item: item.edges[0])
