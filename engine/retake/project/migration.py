"""Reading projects of format version 1, which list the source's and the output's words apart from the patches."""

from collections.abc import Callable
from typing import Any

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.patch import GENERATED, Edit, Patch, Span
from retake.document.words import indices_centred
from retake.draft.draft import Draft
from retake.project.records import LearntVoice, Project, checked, read_samples, read_words


def read_version_1(index: dict[str, Any], read: Callable[[str], bytes], recording: Recording) -> Project:
    recorded, said = read_words(index["source_words"]), read_words(index["words"])
    source: list[Word] = []
    edits, passed, shift = [], 0, 0
    for number, entry in enumerate(index["patches"]):
        start, end, methods = entry["start"], entry["end"], entry["methods"]
        samples, begins = read_samples(read(f"patches/{number}.npy"), recording), start + shift
        own = indices_centred(said, begins, begins + len(samples))
        replaced = [recorded[at] for at in indices_centred(recorded, start, end)]
        source += [word.moved(-shift) for word in said[passed : own.start]]
        words = tuple(said[at].moved(-begins) for at in own)
        spans = tuple(Span(0, len(samples), method) for method in methods)  # where each lay was not recorded
        patch = Patch(start, end, samples, words, spans, GENERATED if GENERATED in methods else methods[0])
        was = tuple(" " + word.text for word in replaced)
        edits.append(Edit(range(len(source), len(source) + len(replaced)), (patch,), was=was))
        source += replaced
        passed, shift = own.stop, shift + len(samples) - (end - start)
    source += [word.moved(-shift) for word in said[passed:]]
    voices = tuple(
        LearntVoice(voice["place"], voice["base"], read(f"voices/{number}.safetensors"))
        for number, voice in enumerate(index["voices"])
    )
    return Project(Draft.of(checked(Document(recording, tuple(source), index["text"], tuple(edits)))), voices)
