"""From a document and its retyped text to the documents that say it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from retake.align.words import Word, word_between
from retake.edit.document import Document
from retake.edit.revision import Revision
from retake.edit.takes import Studio
from retake.errors import RetakeError
from retake.progress import Progress
from retake.text.diff import Change, diff_words
from retake.text.lexicon import pronunciations
from retake.text.spoken import spoken_text
from retake.text.tokens import pause_places


def find_changes(document: Document, text: str) -> list[Change]:
    new = spoken_text(text)
    if not new:
        raise RetakeError("The new text has no words: leave at least one.")
    changes = diff_words([word.text for word in document.words], new)
    for index in (index for change in changes if change.audible for index in change.new):
        pronunciations(new[index])  # fail now rather than after the other changes are rendered
    return changes


def _respell(words: Sequence[Word], texts: Sequence[str]) -> list[Word]:
    """The same stretch of sound, divided among `texts`."""
    phones = [phone for word in words for phone in word.phones]
    edges = [edge for word in words for edge in word.edges[:-1]]
    edges.append(words[-1].end)
    sounds = [pronunciations(text)[0] for text in texts]
    if len(phones) != sum(map(len, sounds)):
        edges = np.linspace(edges[0], edges[-1], sum(map(len, sounds)) + 1).astype(int).tolist()
    firsts = np.cumsum([0, *map(len, sounds)])
    return [
        word_between(text, sound, edges[first : first + len(sound) + 1])
        for text, sound, first in zip(texts, sounds, firsts, strict=False)
    ]


def revise(
    studio: Studio,
    document: Document,
    text: str,
    changes: Sequence[Change],
    seed: int,
    others: bool,
    progress: Progress,
) -> list[Revision]:
    """Each change gets its best take, and there is a revision for every take of the last one."""
    new, pauses = spoken_text(text), pause_places(text)
    # Respelling first, and from the back, leaves only audible changes to make.
    words = list(document.words)
    for change in reversed([change for change in changes if not change.audible]):
        old = slice(change.old.start, change.old.stop)
        words[old] = _respell(words[old], new[change.new.start : change.new.stop])
    revisions = [Revision(replace(document, words=tuple(words), text=text))]
    audible = [change for change in changes if change.audible]
    for done, change in enumerate(audible):
        progress(done / len(audible))
        document, first, last = revisions[0].document, change.new.start, done == len(audible) - 1
        replaced = range(first, first + len(change.old))
        places = {place - first for place in pauses if first <= place <= change.new.stop}
        takes = studio.takes(document, replaced, new[first : change.new.stop], places, seed, others and last)
        revisions = [
            Revision(document.with_take(replaced, take), take.method, (take.start, take.start + len(take.samples)))
            for take in (takes if others and last else takes[:1])
        ]
    return revisions
