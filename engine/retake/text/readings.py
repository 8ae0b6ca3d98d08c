"""How text will be read, and how else it could be, as the window shows them."""

from collections import Counter
from typing import NamedTuple

from retake.text.heteronyms.choice import is_heteronym, ways_to_say
from retake.text.markup import as_written, respelt
from retake.text.normalise.alternatives import other_readings
from retake.text.phonetics.lexicon import known_pronunciations
from retake.text.phonetics.respelling import sounded_out
from retake.text.tokens import Token
from retake.text.typed import Typed, core_of, parse


class Reading(NamedTuple):
    label: str  # for people: "LYVE", "nine one one"
    token: str  # what to type for it
    current: bool


def _shown(words: tuple[str, ...]) -> str:
    def show(word: str) -> str:
        if word.startswith("/"):
            return sounded_out(known_pronunciations(word)[0])
        return " ".join(word.upper().split(".")).strip().replace(" 'S", "'s") if "." in word else word

    return " ".join(map(show, words))


def _respelling(words: tuple[str, ...]) -> str:
    return " ".join(word.replace("_", " ").upper() if word.startswith("/") else word for word in words)


def readings_of(typed: Typed, token: Token) -> list[Reading]:
    """The ways to say a token; none if there is only one."""
    bare = as_written(token.text)
    respelling = bare != token.text
    usual = tuple(parse(bare).spoken) if respelling else typed.words_of(token)
    if not usual or not all(map(known_pronunciations, (*usual, *typed.words_of(token)))):
        return []
    now = typed.phones(token.words)
    readings: dict[str, tuple[str, bool]] = {}
    if len(usual) == 1 and "." not in usual[0] and len(ways_to_say(usual[0])) > 1:
        for phones in (*(ways for ways in now if ways in ways_to_say(usual[0])), *ways_to_say(usual[0])):
            readings.setdefault(sounded_out(phones), (f"/{' '.join(phones)}/", [phones] == now))
    else:
        readings[_shown(usual)] = _respelling(usual), usual == typed.words_of(token)
    for words in other_readings(bare, usual):
        readings[_shown(words)] = _respelling(words), words == typed.words_of(token)
    listed = [
        Reading(label, token.text if current else respelt(bare, sound), current)
        for label, (sound, current) in readings.items()
    ]
    return listed if len(listed) > 1 else []


def how_read(typed: Typed, words: range) -> str | None:
    """The tokens that hold `words`, as they will be said. None if that is just as they are written."""
    written, said = [], []
    for token in typed.tokens_of(words):
        start, stop = core_of(token)
        written.append(typed.text[start:stop].replace("’", "'"))
        shown = _shown(typed.words_of(token))
        if is_heteronym(shown) and len(ways_to_say(shown)) > 1:
            shown = sounded_out(typed.phones(token.words)[0])
        said.append(written[-1] if shown == written[-1].lower().replace("-", " ") else shown)
    return " ".join(said) if said != written else None


def newly_unsaid(old: Typed, new: Typed) -> list[str]:
    """What an edit adds that will not be spoken, such as "[see notes]" or "01:30:00", apart from labels."""
    added = Counter(token.text for token in new.asides) - Counter(token.text for token in old.asides)
    names = {part.strip("[]*:") for turn in new.turns for part in turn.speaker.split()}
    return [text for text in added if text.strip("[]*:") not in names]
