"""What an edit needs to know of the recording around it. It is kept, so it can be made while the user still types."""

from retake.progress import Progress, unwatched
from retake.takes.context.phrases import Phrases
from retake.takes.context.room import Room, listen_to_room
from retake.takes.context.speaker import Speaker, gather_speaker, speaker_at

_KEPT = 4  # places


class ContextCache:
    def __init__(self, phrases: Phrases) -> None:
        self.phrases = phrases
        self._known: dict[tuple[int, int], tuple[Speaker, Room | None]] = {}

    def at(
        self, sample: int, progress: Progress = unwatched, speaker: int | None = None
    ) -> tuple[Speaker, Room | None]:
        """They are the same all through a phrase of the source. The `speaker` is whoever speaks there, unless given."""
        phrases = self.phrases
        speaker = speaker_at(phrases, sample) if speaker is None else speaker
        middle = phrases.middle_of(phrases.index_at(sample))
        if (key := (middle, speaker)) not in self._known:
            heard = gather_speaker(phrases, middle, speaker, progress=progress), listen_to_room(phrases, middle)
            _ = heard[0].reference  # joined now, while the user types
            self._known = dict([*self._known.items(), (key, heard)][-_KEPT:])
        return self._known[key]
