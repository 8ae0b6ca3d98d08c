"""What an edit needs to know of the recording around it. It is kept, so it can be made while the user still types."""

from retake.progress import Progress, unwatched
from retake.takes.context.phrases import Phrases
from retake.takes.context.room import Room, listen_to_room
from retake.takes.context.speaker import Speaker, gather_speaker

_KEPT = 4  # places


class ContextCache:
    def __init__(self, phrases: Phrases) -> None:
        self.phrases = phrases
        self._known: dict[int, tuple[Speaker, Room | None]] = {}

    def at(self, sample: int, progress: Progress = unwatched) -> tuple[Speaker, Room | None]:
        """They are the same all through a phrase of the source."""
        middle = self.phrases.middle_of(self.phrases.index_at(sample))
        if middle not in self._known:
            heard = gather_speaker(self.phrases, middle, progress=progress), listen_to_room(self.phrases, middle)
            self._known = dict([*self._known.items(), (middle, heard)][-_KEPT:])
        return self._known[middle]
