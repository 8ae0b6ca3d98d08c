"""From changes to the text, to the words whose sound has to change."""

from collections.abc import Sequence
from functools import partial

from retake.document.document import Document
from retake.document.unspoken import prefer_unspoken
from retake.draft.changes import Move
from retake.draft.unheard import check_unsaid, is_unheard
from retake.text.diff import Change
from retake.text.sharing import is_own_sound, with_whole_shares


def has_own_sound(document: Document, index: int) -> bool:
    return is_own_sound(document.words[index].text, document.words[index].phones)


def _cutting_only_speech(document: Document, change: Change) -> list[Change]:
    """Words that the aligner never found in the audio go from the text alone, if they were not said.

    At an end of a deletion they are split off, since their place may lie beyond a pause, or speech that has no text.
    """
    if not change.old or (change.new and not change.audible):
        return [change]
    old, heard = change.old, [at for at in change.old if not is_unheard(document, at)]
    if 2 * len(heard) < len(old) and all(document.words[at].unsure for at in heard):  # they borrow a neighbour's sound
        heard = []
    first, stop = (heard[0], heard[-1] + 1) if heard else (old.stop, old.stop)
    before, after = range(old.start, first), range(stop, old.stop)
    for words in filter(None, (before, after)):
        check_unsaid(document, words)
    if change.new:
        return [change]
    parts = (before, False), (range(first, stop), change.audible), (after, False)
    return [Change(words, change.new, audible) for words, audible in parts if words]


def as_heard(document: Document, changes: Sequence[Change]) -> list[Change]:
    """Without words that were never spoken, and with all of a token that was read in another way than it is spelt."""
    changes = prefer_unspoken(document, changes)
    widened = with_whole_shares(changes, document.typed.token_of, partial(has_own_sound, document))
    whole = (change if isinstance(change, Move) else wider for change, wider in zip(changes, widened, strict=True))
    return [part for change in whole for part in _cutting_only_speech(document, change)]
