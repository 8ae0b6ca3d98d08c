"""Whether a word is a verb, going by the small words around it."""

import re
from typing import NamedTuple

BE = "am|is|are|was|were|be|been|being|isn't|aren't|wasn't|weren't|i'm|\\w+'re|(?:it|he|she|that|there|here|what|who)'s"
HAVE = r"have|has|had|having|haven't|hasn't|hadn't|\w+'ve"
MODAL = (
    r"will|would|can|could|shall|should|may|might|must|do|does|did|cannot|please|let's|\w+nna|gotta|\w+'ll|\w+'d"
    + (r"|(?:wo|would|ca|could|should|do|does|did)n't")
)
SUBJECT = "i|we|you|they|he|she|who"
ARTICLE = "a|an|the|my|your|our|their|his|its|no|any|some|every|another|whose|such"
OBJECT = r"me|him|her|us|them|it|you|this|these|those|\w+sel(?:f|ves)|(?:some|any|every|no)(?:thing|one|body)|what|how"
PREPOSITION = (
    "of|in|on|at|for|with|without|by|from|about|into|under|over|through|against|between|per|as|during|after|before"
    "|upon|towards?|including|via|than|off"
)
_ADVERB = r"(?: (?:not|never|also|just|always|often|even|still|then|now|ever|all|both|already|sometimes|\w{3,}ly))*"
_DEGREE = "very|so|too|more|most|less|pretty|quite|how|super|fairly"
_ADJECTIVE = (
    r"\w{2,}(?:al|ive|ous|ful|ic|ary|able|ible|est|less|ant|ent|ian)|new|good|great|big|bad|old|own|first|last|next"
    "|other|same|whole|high|low|long|short|large|small|huge|little|much|many|few|several|one|two|three|major|fresh|main"
)

# What each pattern adds to the odds of a verb, if it ends the words before or starts those after. The first counts.
_BEFORE = [
    (rf"(?:{ARTICLE}|(?!let's)(?!(?:{BE})$)\w+'s)", -6),
    (rf"(?:{MODAL}){_ADVERB}", 5),
    (rf"(?:{BE}|{HAVE}) (?:i|we|you|they|he|she|it){_ADVERB}", -3),
    (rf"(?:{SUBJECT}){_ADVERB}", 5),
    (r"(?:due|according|access|listen\w*|related|close|prior|compared|next|thanks|led|subject|back) to", -1.5),
    (rf"to{_ADVERB}", 3),
    (rf"(?:{BE}|{_DEGREE}|seems?|looks?|sounds?|feels?|stay\w*|go|goes|going|went|gone){_ADVERB}", -4.5),
    (PREPOSITION, -4.5),
    (r"(?:let|lets|helps?|helped|makes?|made) (?:me|us|them|him|her|it|people)|helps?|helped", 3),
    (rf"(?:{MODAL}) (?:it|this|that|(?:{ARTICLE}) \w+)", 1.5),
    (rf"(?:{HAVE}|get|got|makes?|made|making|this|these|those|her|each)", -2.5),
    (_ADJECTIVE, -2.5),
    (r"\w{3,}ly|never|also|always|often|then", 2),
    (r"which|that|people", 1),
    (r"\w{2,}(?:ed|ing)", -1.5),
]
_AFTER = [
    (r"of", -3.5),
    (rf"{BE}|{HAVE}|will|would|can|could|should|may|must", -3),
    (rf"{ARTICLE}|{OBJECT}|all|more", 2.5),
]


class Context(NamedTuple):
    """The words on each side, as far as the nearest punctuation, and all those of the sentence."""

    before: str
    after: str
    sentence: str

    def follows(self, pattern: str) -> bool:
        return bool(re.search(rf"(?:^| )(?:{pattern})$", self.before))

    def precedes(self, pattern: str) -> bool:
        return bool(re.match(rf"(?:{pattern})(?: |$)", self.after))

    def mentions(self, pattern: str) -> bool:
        return bool(re.search(rf"(?:^| )(?:{pattern})(?: |$)", self.sentence))


def _agreement(context: Context, with_s: bool) -> float:
    """A verb ends in "s" after a singular, and not after a plural."""
    if context.follows(r"\w{2,}[^sui']s"):
        return -1 if with_s else 1.5
    if with_s and context.follows(r"it|this|that|which|\w+(?:one|body|thing)"):
        return 4
    if with_s:  # an object follows
        return 1.5 * bool(context.before and context.after and not context.precedes(f"{PREPOSITION}|and|or|to|that"))
    return -1.5 * context.follows(rf"(?:{ARTICLE}) \w+")


def verb_odds(context: Context, with_s: bool) -> float:
    """Above zero for a verb, and below for a noun or an adjective."""
    before = next((odds for pattern, odds in _BEFORE if context.follows(pattern)), 0)
    after = next((odds for pattern, odds in _AFTER if context.precedes(pattern)), 0)
    if after > 0 and not context.before:  # an order
        after += 2
    return before + after + (_agreement(context, with_s) if abs(before) < 3 else 0)


def is_past(context: Context) -> bool:
    """For "read", whose tenses are spelt alike."""
    person = rf"(?: (?:{SUBJECT}|it|anyone|anybody))?{_ADVERB}"
    if context.follows(
        rf"(?:{MODAL}|to){person}|(?:{ARTICLE})(?: (?:{_ADJECTIVE}|quick|easy|fun))?|(?:{MODAL}) \w+ and"
    ):
        return False
    if context.follows(rf"(?:{HAVE}|{BE}|get|gets|got|well|widely){person}|(?:he|she|it|\w+(?:one|body)){_ADVERB}"):
        return True
    if not context.before or (
        context.follows(r"(?:let|help|make)s? \w+|just|go|so|now") and not context.follows(r"(?:i|we) just")
    ):
        return False
    if context.mentions(r"yesterday|ago|last|earlier|once|already|recently|was|were|had|did|said|thought|\w{3,}[^e]ed"):
        return True
    habit = context.mentions("every|usually|always|often|daily|whenever|sometimes|rarely|nowadays|write|a lot")
    return not habit and not context.follows(rf"(?:you|we|they|people|who|and|or|\w+s){_ADVERB}")
