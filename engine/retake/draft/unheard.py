"""Deleting or retyping words that the aligner did not find. They were never said, or else their sound would stay."""

from dataclasses import dataclass
from statistics import median

from retake.align.hmm.search import listen
from retake.audio.signal import mix_down, resample
from retake.audio.time import SPEECH_RATE, clock_time
from retake.document.document import Document
from retake.errors import RetakeError


@dataclass(frozen=True)
class Unheard:
    most_hidden_phones: int = 12  # that can lie unnoticed in the sound of other words
    context_words: int = 5  # on each side, that are heard afresh
    context_seconds: float = 2  # within which those must start
    clear_fit: float = 0.1  # nats a frame, as the words of clear speech usually have


UNHEARD = Unheard()


def is_unheard(document: Document, index: int) -> bool:
    start, end = document.words[index].heard
    return start == end


def _has_gap(document: Document, words: range) -> bool:
    """Whether there is sound with no text between the nearest words that were heard."""
    before, after = range(words.start - 1, -1, -1), range(words.stop, len(document.words))
    opens = next((document.words[at].end for at in before if not is_unheard(document, at)), 0)
    closes = next((document.words[at].start for at in after if not is_unheard(document, at)), document.length)
    gaps = (map(document.output_time, gap) for gap in document.gaps)
    return any(min(end, closes) - max(start, opens) > document.rate // 10 for start, end in gaps)


def _is_copy(document: Document, words: range) -> bool:
    """As when a recogniser writes a passage twice."""
    spoken, labels, count = document.typed.spoken, document.typed.speakers, len(words)
    return any(
        spoken[at : at + count] == spoken[words.start : words.stop] and labels[at] == labels[words.start]
        for at in (words.start - count, words.stop)
        if at >= 0
    )


def _is_accounted_for(document: Document, words: range) -> bool:
    """Whether the words around these, heard afresh, are clear speech that leaves no sound over. Talk never is: it
    swallows words, and lays them under others."""
    middle, reach = document.words[words.start].start, UNHEARD.context_seconds * document.rate
    around = document.words[max(words.start - UNHEARD.context_words, 0) : words.stop + UNHEARD.context_words]
    if not (near := [word for word in around if word.start < word.end and abs(word.start - middle) < reach]):
        return True
    speech = resample(mix_down(document.plain.read(near[0].start, near[-1].end)), document.rate, SPEECH_RATE)
    heard = listen(speech, [(word.phones,) for word in near])
    only_words = bool(heard) and all(word.word >= 0 for word in heard)
    return only_words and median(word.fit for word in heard) >= UNHEARD.clear_fit


def _may_be_said(document: Document, words: range) -> bool:
    if not any(map(str.isalnum, document.typed.quote(words))):  # an emoji
        return False
    if _has_gap(document, words):
        return True
    phones = sum(len(word.phones) for word in document.words[words.start : words.stop])
    if phones > UNHEARD.most_hidden_phones or _is_copy(document, words):
        return False
    labels, sides = (
        document.typed.speakers,
        [at for at in (words.start - 1, words.stop) if 0 <= at < len(document.words)],
    )
    if all(labels[at] != labels[words.start] for at in sides):  # someone spoke over another
        return True
    return not _is_accounted_for(document, words)


def check_unsaid(document: Document, words: range) -> None:
    """Refuses to take words out of the text alone if they may be in the audio."""
    if _may_be_said(document, words):
        time = clock_time(document.words[words.start].start / document.rate)[:-4]
        quoted = document.typed.quote(words[: UNHEARD.most_hidden_phones])
        raise RetakeError(
            f"Cannot cut “{quoted}”, which was not found in the audio near "
            f"{time}, and may still be heard there: put the transcript right around it first (Correct text, in the "
            "window), which is also the way to drop a word that was never said."
        )
