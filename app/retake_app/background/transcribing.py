"""Transcribing a long recording in parts, each of which can be shown and edited as soon as it is heard."""

from collections.abc import Callable

from retake.align.recognisers.transcribe import listening, no_speech, stretches
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.opening.transcribing import Heard, nearest_first, untranscribed
from retake.progress import Downloading, Progress
from retake_app.work.worker import Worker


def hear_first_part(recording: Recording, model: str, progress: Progress, downloading: Downloading) -> Document:
    with listening(recording, model, lambda: progress(0), downloading) as listener:
        for span in stretches(recording, 0, recording.length):
            if (heard := Heard.by(listener, recording, *span)).text:
                return heard.first(recording)
    raise no_speech(recording)


def hear_the_rest(
    document: Document,
    model: str,
    near: Callable[[], int],
    found: Callable[[Heard], object],
    progress: Progress,
    downloading: Downloading,
) -> str | None:
    """Always goes on from the source's sample `near()`. Gives any warning for the user."""
    recording, share = document.recording, 0.0
    spans = [span for start, stop in untranscribed(document) for span in stretches(recording, start, stop)]
    with listening(recording, model, lambda: progress(share), downloading) as listener:
        for done, span in enumerate(nearest_first(spans, near), 1):
            found(Heard.by(listener, recording, *span))
            progress(share := done / len(spans))
    return listener.warning


def showing_download(worker: Worker) -> Downloading:
    def show(done: int, total: int) -> None:
        whole = f" of {total / 1e6:.0f}" if total else ""
        if 0 < total <= done:
            worker.retitle("Transcribing", 0)
        else:
            worker.retitle(f"Downloading Whisper: {done / 1e6:.0f}{whole} MB", total and done / total)

    return show
