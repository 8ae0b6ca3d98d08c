"""From a document and the changes to its text, to the document that says the new text."""

from collections.abc import Sequence
from dataclasses import replace

from retake.document.document import Document
from retake.document.retiming import respell
from retake.document.revert import remember_wording
from retake.draft.changes import Move, parse_to_say
from retake.draft.extents import as_heard, has_own_sound
from retake.draft.turns import Said, outwards_from, voice_of, with_voices
from retake.progress import Progress
from retake.takes.cues import cues_in
from retake.takes.maker import TakeOptions
from retake.takes.move import with_move
from retake.takes.tracks.making import MakerFor, with_change
from retake.text.diff import Change, diff_words
from retake.text.phonetics.lexicon import pronunciations


def find_changes(document: Document, text: str) -> list[Change]:
    typed = parse_to_say(text, document)
    return with_voices(document, typed, diff_words(document.words.texts(), typed.spoken))


def _uncover(document: Document, replaced: range, inserting: bool) -> tuple[Document, range]:
    """Without the edits that a change at `replaced` would wholly undo, and the words that it then replaces."""
    count = len(document.words)
    for index in reversed(range(len(document.edits))):
        place = document.place_of(index)
        if place:
            covered = replaced.start <= place.start and place.stop <= replaced.stop
        else:
            inside = replaced.start < place.start < replaced.stop or (inserting and place.start == replaced.start)
            covered = inside and document.edits[index].is_deletion
        if covered:
            document = document.with_edit(index, None)
    return document, range(replaced.start, replaced.stop + len(document.words) - count)


def _differing(document: Document, replaced: range, new: range, spoken: Sequence[str]) -> tuple[range, range]:
    """Without the words at either end that the recording already says."""

    def says(end: int) -> bool:
        return document.words[replaced[end]].text == spoken[new[end]] and has_own_sound(document, replaced[end])

    while replaced and new and says(0):
        replaced, new = replaced[1:], new[1:]
    while replaced and new and says(-1):
        replaced, new = replaced[:-1], new[:-1]
    return replaced, new


def _is_in_place(document: Document, replaced: range, change: Move) -> bool:
    """Whether the words were pasted back where they came from."""
    source, words = change.clip
    return len(replaced) == len(words) and all(
        document.source_time(document.words[here].start) == source.source_time(source.words[there].start)
        and document.words[here].lengths == source.words[there].lengths
        for here, there in zip(replaced, words, strict=True)
    )


def _word_by(document: Document, replaced: range, change: Change) -> int | None:
    """The nearest word in the voice that the change asks for, if it asks for one."""
    if not isinstance(change, Said):
        return None
    nearest = outwards_from(replaced, len(document.words))
    return next((index for index in nearest if voice_of(document.words[index]) == change.voice), None)


def revise(
    maker_for: MakerFor,
    document: Document,
    text: str,
    changes: Sequence[Change],
    options: TakeOptions,
    progress: Progress,
) -> Document:
    typed = parse_to_say(text, document)
    spoken = typed.spoken
    changes = as_heard(document, changes)
    audible = [change for change in changes if change.audible]
    for index in (index for change in audible if not isinstance(change, Move) for index in change.new):
        pronunciations(spoken[index])  # fail now rather than after the other changes are rendered
    edited = document
    for done, change in enumerate(audible):
        progress(done / len(audible))
        shift = len(edited.words) - len(document.words)
        replaced, new = range(change.old.start + shift, change.old.stop + shift), change.new
        if options.from_source:
            edited, replaced = _uncover(edited, replaced, inserting=not replaced)
        if isinstance(change, Move):
            if not _is_in_place(edited, replaced, change):
                edited = with_move(edited, replaced, change.clip)
            continue
        if options.from_source and not options.again:
            replaced, new = _differing(edited, replaced, new, spoken)
        if replaced or new:
            cued = replace(options, cues=cues_in(typed, new, _word_by(edited, replaced, change)))
            edited = with_change(
                maker_for, edited, replaced, spoken[new.start : new.stop], typed.pauses_among(new), cued
            )
    edited = remember_wording(document, edited)
    for change in changes:
        if not change.audible:
            replaced = range(change.new.start, change.new.start + len(change.old))
            edited = respell(edited, replaced, spoken[change.new.start : change.new.stop])
    return replace(edited, text=text)
