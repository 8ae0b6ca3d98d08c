"""Readings that the words nearby settle, whatever the grammar."""

from typing import NamedTuple

from retake.text.heteronyms.grammar import ARTICLE, BE, OBJECT, Context


class Sense(NamedTuple):
    """It holds if any pattern is found, and always if there is none."""

    phones: str
    after: str = ""  # what the word follows
    before: str = ""  # what it precedes
    near: str = ""  # what its sentence mentions
    both: bool = False  # every pattern must be found

    def holds(self, context: Context) -> bool:
        tests = ((self.after, context.follows), (self.before, context.precedes), (self.near, context.mentions))
        found = [test(pattern) for pattern, test in tests if pattern]
        return all(found) or (any(found) and not self.both)


_METAL = (
    "pipes?|paint|poisoning|acid|pencils?|balloon|levels?|exposure|bullets?|weights?|mines?|oxide|contamination|free"
)
_FISH = r"fish\w*|caught|catch|lake|river|trout|pike|perch|bait|grilled|species"
_ON_AIR = (
    r"stream\w*|shows?|music|audience|events?|broadcasts?|recording|episodes?|album|performances?|chat|demo|on air"
)
# The first that holds is said. If none does, the grammar decides.
SENSES = {
    "lead": [
        Sense(
            "L EH1 D", r"made (?:out )?of|pencil|molten|contains?", _METAL, r"zinc|copper|mercury|arsenic|toxic|cadmium"
        ),
        Sense("L EH1 D", before="in (?:the |our |their )?(?:drinking )?(?:water|soil|blood|paint)"),
        Sense("L IY1 D"),
    ],
    "leads": [Sense("L IY1 D Z")],
    "bass": [Sense("B AE1 S", "sea|striped|largemouth|smallmouth", near=_FISH), Sense("B EY1 S")],
    "wound": [
        Sense("W AW1 N D", "tightly|he|she|i", "up|down|around|back|through|(?:its|their|his|her|my|our) way"),
        Sense("W UW1 N D"),
    ],
    "wind": [Sense("W IH1 N D", ARTICLE), Sense("W AY1 N D", before="up|down")],
    "winds": [Sense("W IH1 N D Z", ARTICLE), Sense("W AY1 N D Z", before="up|down|through|its")],
    "tear": [
        Sense("T IH1 R", r"single|shed\w* a", "gas|ducts?|drops?|jerker", "eyes?|cheeks?|cry|cried"),
        Sense("T EH1 R", "wear and|on a|muscle|a.c.l.|meniscus|ligament", "in|down|up|apart|off"),
    ],
    "bow": [
        Sense("B OW1", before="ties?|and arrows?", near="arrows?|violin|ribbon"),
        Sense("B AW1", r"(?:take|takes|taking|took) a|final", "down|out|to", "ship|boat|stern|vessel|hull|starboard"),
    ],
    "dove": [Sense("D OW1 V", before="into|right|deep|headfirst|straight|off|under")],
    "live": [
        Sense("L AY1 V", r"a|an|the|(?:saw|see|seen|seeing|hear|heard) (?:them|him|her|it|us)", _ON_AIR),
        Sense(
            "L AY1 V",
            rf"(?:{BE})(?: \w+ly| not| now)?"
            r"|(?:stream|record|broadcast|play|perform|air|watch|come|coming)\w*(?: it| this)?",
        ),
        Sense("L IH1 V", "long", "in|with|here|there|near|alone|together|without|forever|longer|by|up|through|and"),
    ],
    "lives": [
        Sense("L AY1 V Z", rf"{ARTICLE}|her|of|sav\w+|\w+'s|own|many|daily|(?:{ARTICLE}) (?:whole|entire|personal)"),
        Sense("L AY1 V Z", before="matter"),
        Sense("L IH1 V Z", before="in|with|here|there|near|alone|on|at|next|across|nearby"),
    ],
    "close": [
        Sense("K L OW1 Z", "to a|at the"),
        Sense("K L OW1 S", "up|came|come|comes|get|getting|got", "to|by|enough|calls?|friends?|together|attention"),
        Sense("K L OW1 Z", before="down|out|at|early"),
    ],
    "content": [
        Sense(
            "K AH0 N T EH1 N T", rf"(?:i'm|am|\w+'re|(?:i|he|she|we|they) (?:{BE})|feels?|felt|seems?|perfectly|quite)"
        ),
        Sense("K AH0 N T EH1 N T", rf"(?:{BE})(?: not)?", "with|to", both=True),
    ],
    "minute": [
        Sense("M AY0 N UW1 T", before="details?|amounts?|quantit(?:y|ies)|particles?|differences?|traces?"),
        Sense("M IH1 N AH0 T"),
    ],
    "invalid": [Sense("IH2 N V AE1 L AH0 D")],
    "record": [Sense("R IH0 K AO1 R D", r"hit|hits|hitting|press\w*", "button")],
    "excuse": [Sense("IH0 K S K Y UW1 Z", before="me|us")],
    "used": [
        Sense("Y UW1 S T", before=rf"to (?:{OBJECT}|{ARTICLE}|that|\w+[aeiou]\w*ing)"),
        Sense("Y UW1 Z D", r"(?:is|are|was|were|be|been|being|it's)(?: \w+ly| also| often)?"),
        Sense("Y UW1 S T", before="to"),
    ],
    "row": [Sense("R AW1", "blazing|furious|diplomatic"), Sense("R OW1")],
    "reading": [Sense("R IY1 D IH0 NG")],
    "winding": [Sense("W AY1 N D IH0 NG")],
    "tearing": [Sense("T IH1 R IH0 NG", near="eyes?"), Sense("T EH1 R IH0 NG")],
    "polish": [Sense("P AA1 L IH0 SH")],
}
WRITTEN_APART = {"Polish": "P OW1 L IH0 SH", "résumé": "R EH1 Z AH0 M EY2", "resumé": "R EH1 Z AH0 M EY2"}
