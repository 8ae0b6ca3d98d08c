"""Speakers' names in exported text. The document's names prevail over the labels that its text was typed with."""

import re
from typing import NamedTuple

from retake.document.document import Document
from retake.document.speakers import paragraph_end, speakers_heard, turns
from retake.text.asides.leads import scan
from retake.text.asides.lines import scan_line

_LABEL_ENDING = r"[\]*]*(?:\s*[(\[][\d:.,]+[)\]])?(?:\s?:\**)?"


class Label(NamedTuple):
    span: range  # characters, from the start of its line
    written: range  # of the name in it
    word: int  # the first that is spoken after it
    name: str  # of its speaker now


def has_names(document: Document) -> bool:
    """One speaker whom nobody has named needs no label."""
    names = [document.name_of(speaker) for speaker in speakers_heard(document)]
    return len(names) > 1 or any(not re.fullmatch(r"Speaker \d+", name) for name in names)


def labels_of(document: Document) -> list[Label]:
    typed, labels = document.typed, []
    found = [(at, name, typed.words_between(at, at).start) for at, name in scan(typed.text).labels(typed.said)]
    # A label with no words of its own, as before a laugh, goes by what became of its name elsewhere.
    owners = {word: at for at, _, word in found if word < len(document.words) and document.speakers}
    now = {at: document.speaker_of(document.words[word]) for word, at in owners.items()}
    renamed = {name: now[at] for at, name, _ in found if at in now}
    for at, name, word in found:
        spelt = r"\s".join(map(re.escape, name.split(" ")))
        if label := re.compile(f".*?({spelt}){_LABEL_ENDING}").match(typed.text, at):
            labels.append(
                Label(range(*label.span()), range(*label.span(1)), word, now.get(at, renamed.get(name, name)))
            )
    return labels


def _label(name: str) -> str:
    """In brackets, if it would not otherwise be read back as a name."""
    return f"{name}:" if scan_line(f"{name}: a").speaker == name else f"[{re.sub(r'[][]', '', name)}]:"


def labelled_text(document: Document) -> str:
    """The text, with a paragraph and the right name at each turn."""
    typed, labels = document.typed, labels_of(document)
    changes = [(label.written.start, label.written.stop, label.name) for label in labels]
    labelled = {label.word for label in labels}
    for words, speaker in turns(document) if has_names(document) else ():
        if words.start not in labelled:
            first = typed.token_of(words.start).offset
            line = typed.text.rfind("\n", typed.space_before(words.start)[0], first) + 1
            label = f"{_label(document.name_of(speaker))} "
            if line or not words.start:
                changes.append((line, line, label))
            else:
                changes.append((paragraph_end(typed, words.start), first, f"\n\n{label}"))
    parts, at = [], 0
    for start, stop, new in sorted(changes):
        parts += [typed.text[at:start], new]
        at = stop
    return "".join([*parts, typed.text[at:]])
