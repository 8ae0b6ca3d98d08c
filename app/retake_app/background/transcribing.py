"""Transcribing a long recording in parts, each of which can be shown and edited as soon as it is heard."""

from collections.abc import Callable

from retake.align.recognisers.transcribe import Transcription, transcribe
from retake.audio.recording import Recording
from retake.audio.time import to_samples
from retake.document.opening.transcribing import Heard
from retake.progress import Progress
from retake.text.typed import ends_sentence, parse
from retake_app.work.worker import Worker

_LONGEST_PART_SECONDS = 45  # after which a later part no longer waits for a sentence to end


def hear_in_parts(
    recording: Recording,
    model: str,
    start: int,
    progress: Progress,
    found: Callable[[Heard], object],
    downloading: Callable[[int, int], None],
) -> Transcription:
    given = 0

    def heard(text: str, seconds: float) -> None:
        nonlocal given, start
        new, stop = text[given:].strip(), min(to_samples(seconds, recording.rate), recording.length)
        due = not given or ends_sentence(new) or stop - start > _LONGEST_PART_SECONDS * recording.rate
        spoken = bool(parse(new).spoken)
        if stop == recording.length or (due and spoken):
            found(Heard.aligned(recording, new if spoken else "", start, stop))
            given, start = len(text), stop

    return transcribe(recording, model, progress, heard=heard, downloading=downloading, start=start)


def showing_download(worker: Worker) -> Callable[[int, int], None]:
    def show(done: int, total: int) -> None:
        whole = f" of {total / 1e6:.0f}" if total else ""
        if 0 < total <= done:
            worker.retitle("Transcribing", 0)
        else:
            worker.retitle(f"Downloading Whisper: {done / 1e6:.0f}{whole} MB", total and done / total)

    return show
