"""The ways through a text: each word in any of its pronunciations, with pauses and other speech between words."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from retake.align.hmm.model import AcousticModel
from retake.text.phonetics.phones import SILENCE, Sounds, unstressed

PAUSE, OTHER_SPEECH = -1, -2  # in place of a word
SLIP, PASSAGE = -2, -1  # in place of a senone: the two kinds of other speech
_SHORTEST_SLIP = 6  # frames


class Label(NamedTuple):
    word: int  # its index, or PAUSE or OTHER_SPEECH
    pronunciation: int = 0
    phone: int = 0


@dataclass
class Graph:
    """States that each take a frame or more, and a junction, which takes none, before each word and after the last.

    A state is entered from the one before it, unless it is in `entries`. There, junction j is written as ~j.
    """

    senones: list[int] = field(default_factory=list)  # of each state
    labels: list[Label] = field(default_factory=list)
    entries: dict[int, list[int]] = field(default_factory=dict)
    junctions: list[list[int]] = field(default_factory=list)  # for each: the words' ends, a pause, a slip, a passage

    def add(self, senones: Sequence[int], label: Label, sources: list[int]) -> int:
        """Add a chain of states, and return its last."""
        if sources != [len(self.senones) - 1] or not self.senones:
            self.entries[len(self.senones)] = sources
        self.senones += senones
        self.labels += [label] * len(senones)
        return len(self.senones) - 1


def _add_junction(graph: Graph, model: AcousticModel, arriving: list[int]) -> None:
    here = [~len(graph.junctions)]
    pause = graph.add(model.plain_senones[model.phones[SILENCE]].tolist(), Label(PAUSE), here)
    slip = graph.add([SLIP] * _SHORTEST_SLIP, Label(OTHER_SPEECH), here)
    passage = graph.add([PASSAGE], Label(OTHER_SPEECH), here)
    graph.junctions.append([*arriving, pause, slip, passage])


def _add_pronunciation(
    graph: Graph, model: AcousticModel, label: Label, phones: list[str], ways_in: dict[str, list[int]], after: list[str]
) -> dict[str, list[int]]:
    """`ways_in` has the states that lead here, by their phone. Returns those that lead on, by the next phone."""
    for index, phone in enumerate(phones):
        last = index == len(phones) - 1
        ways_on: dict[str, list[int]] = defaultdict(list)
        for right in after if last else [phones[index + 1]]:
            for left, sources in ways_in.items():
                senones = model.senones_of(phone, left, right, index == 0, last)
                ways_on[right].append(graph.add(senones, label._replace(phone=index), sources))
        ways_in = {phone: ways_on[right]}
    return ways_on


def build_graph(model: AcousticModel, words: Sequence[Sounds]) -> Graph:
    graph = Graph()
    sounds = [[list(map(unstressed, phones)) for phones in word] for word in words]
    # The states that end the word before: by the phone that they expect next, and then by their own.
    ends: dict[str, dict[str, list[int]]] = {}
    for number, (word, following) in enumerate(zip([*sounds, []], [*sounds[1:], [], []], strict=False)):
        _add_junction(graph, model, [state for states in ends.get(SILENCE, {}).values() for state in states])
        after = sorted({SILENCE, *(phones[0] for phones in following)})
        previous, ends = ends, defaultdict(lambda: defaultdict(list))
        for choice, phones in enumerate(word):
            if phones not in word[:choice]:
                ways_in = {SILENCE: [~number], **previous.get(phones[0], {})}
                ways_on = _add_pronunciation(graph, model, Label(number, choice), phones, ways_in, after)
                for right, states in ways_on.items():
                    ends[right][phones[-1]] += states
    return graph
