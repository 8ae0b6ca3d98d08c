"""The best way through a graph. Nothing is pruned, so there always is one."""

import numpy as np

from retake.align.hmm.costs import Costs
from retake.align.hmm.graph import Graph


def _padded(lists: list[list[int]]) -> np.ndarray:
    """A column for each list, filled up with repeats, which change no maximum."""
    height = max(map(len, lists))
    return np.array([items + items[:1] * (height - len(items)) for items in lists]).T.copy()


class _Search:
    def __init__(self, graph: Graph, leave: np.ndarray, costs: Costs) -> None:
        self.graph, self.count, self.costs = graph, len(graph.senones), costs
        self.leave = leave.astype(np.float32)
        for *word_ends, pause, slip, passage in graph.junctions:
            self.leave[word_ends] -= costs.parting
            self.leave[[pause, slip, passage]] -= costs.pause, costs.slip, costs.passage
        self.arriving = _padded(graph.junctions)
        self.ramp = costs.skipped_word * np.arange(len(graph.junctions), dtype=np.float32)
        # The score of leaving each state, and then, backwards so that ~j indexes it, of passing each junction.
        self.leaving = np.empty(self.count + len(graph.junctions), np.float32)

    def arrivals(self, scores: np.ndarray | None) -> np.ndarray:
        """Bring `leaving` up to date with a frame's scores, or with None for the start."""
        if scores is None:
            self.leaving[:] = -np.inf
            arrived = np.where(self.ramp, -np.inf, self.ramp)
        else:
            np.add(scores, self.leave, out=self.leaving[: self.count])
            arrived = self.leaving.take(self.arriving).max(axis=0)
        skipping = np.maximum.accumulate(arrived + self.ramp) - self.ramp - self.costs.skip
        np.maximum(arrived, skipping, out=self.leaving[: self.count - 1 : -1])
        return arrived

    def forwards(self, emissions: np.ndarray, columns: np.ndarray) -> np.ndarray:
        entries, sources = np.array(list(self.graph.entries)), _padded(list(self.graph.entries.values()))
        # Keeping every score, and finding the way back from them, is quicker than noting each choice as it is made.
        table = np.empty((len(emissions), self.count), np.float32)
        before = None
        for scores, emission in zip(table, emissions, strict=True):
            self.arrivals(before)
            scores[1:] = self.leaving[: self.count - 1]
            scores[entries] = self.leaving.take(sources).max(axis=0)
            if before is not None:
                np.maximum(scores, before, out=scores)
            scores += emission.take(columns)
            before = scores
        return table

    def best_source(self, sources: list[int], scores: np.ndarray) -> tuple[int, float]:
        """The state to have come from, through a junction if need be, and the score of doing so."""
        if min(sources) >= 0:
            return max(((state, scores[state] + self.leave[state]) for state in sources), key=lambda way: way[1])
        arrived, junction = self.arrivals(scores), ~sources[0]
        score = self.leaving[~junction]
        if arrived[junction] < score:
            junction = int(np.argmax((arrived + self.ramp)[:junction]))
        return self.best_source(self.graph.junctions[junction], scores)[0], score


def best_path(graph: Graph, emissions: np.ndarray, columns: np.ndarray, leave: np.ndarray, costs: Costs) -> np.ndarray:
    """The state at each frame.

    `emissions` is (frame, senone), and includes the log probability of staying. For each state, `columns` gives its
    senone, and `leave` what to add on leaving it instead.
    """
    search = _Search(graph, leave, costs)
    table = search.forwards(emissions, columns)
    path = [search.best_source([-len(graph.junctions)], table[-1])[0]]
    for scores in table[-2::-1]:
        state = path[-1]
        source, score = search.best_source(graph.entries.get(state, [state - 1]), scores)
        path.append(source if score > scores[state] else state)
    return np.array(path[::-1])
