"""The best way through a graph. Nothing is pruned, so there always is one."""

from collections.abc import Sequence

import numpy as np

from retake.align.hmm.graph import Chain

_BLOCK = 64  # frames whose emissions are spread over the states at once


class Viterbi:
    """The chains lie in one row, each behind a slot that holds the score of entering it.

    `skip` is the cost of passing over words, and `skipped` has what each of them adds to that.
    """

    def __init__(self, chains: Sequence[Chain], skip: float, skipped: np.ndarray) -> None:
        self._chains, self._skip = chains, np.float32(skip)
        self._states = np.array([state for chain in chains for state in (0, *chain.states)])
        self._lasts = np.cumsum([len(chain.states) + 1 for chain in chains]) - 1
        self._slots = np.r_[0, self._lasts[:-1] + 1]
        self._sources, targets = np.array([chain[:2] for chain in chains]).T.copy()
        self._firsts = np.searchsorted(targets, np.arange(targets[-1] + 2))  # of the chains into each junction
        # A word is paid for being said, which comes to the same as a charge for passing over it.
        paid = np.r_[0, np.cumsum(skipped)]
        self._entering = (paid[targets] - paid[self._sources] - [chain.cost for chain in chains]).astype(np.float32)

    def _forwards(self, emissions: np.ndarray, tolls: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """At each frame: whether each state was entered from the one before, and the score at each chain's end."""
        moved = np.empty((len(emissions), len(self._states) - 1), bool)
        ends = np.empty((len(emissions), len(self._chains)), np.float32)
        scores = np.full(len(self._states), -np.inf, np.float32)
        earlier, later, best = scores[:-1], scores[1:], np.empty(len(scores) - 1, np.float32)
        junctions = np.where(np.arange(len(self._firsts) - 1), -self._skip, 0).astype(np.float32)
        slots, sources, lasts, firsts = self._slots, self._sources, self._lasts, self._firsts[:-1]
        for start in range(0, len(emissions), _BLOCK):
            block = slice(start, start + _BLOCK)
            spread = emissions[block].take(self._states[1:], axis=1)
            entering = np.broadcast_to(self._entering - (0 if tolls is None else tolls[block]), ends[block].shape)
            for emission, entry, own_moved, own_ends in zip(spread, entering, moved[block], ends[block], strict=True):
                scores[slots] = junctions[sources] + entry
                np.greater(earlier, later, own_moved)
                np.maximum(earlier, later, out=best)
                np.add(best, emission, later)
                arrived = np.maximum.reduceat(scores.take(lasts, None, own_ends, "clip"), firsts)
                junctions = np.maximum(arrived, np.maximum.accumulate(arrived) - self._skip)
        return moved, ends

    def _arrival(self, ends: np.ndarray, junction: int) -> int:
        """The chain by which to have come to a junction, perhaps passing over words."""
        first, stop = self._firsts[junction : junction + 2]
        own, anywhere = first + ends[first:stop].argmax(), ends[:stop].argmax()
        return int(own if ends[own] >= ends[anywhere] - self._skip else anywhere)

    def best_path(self, emissions: np.ndarray, tolls: np.ndarray | None = None) -> list[tuple[Chain, list[int]]]:
        """Each chain passed, with the frame at which each of its states starts, and at which the last ends.

        `emissions` is (frame, state). `tolls` is (frame, chain): what more it costs to enter the chain just then.
        """
        moved, ends = self._forwards(emissions, tolls)
        path, frame, junction = [], len(emissions), len(self._firsts) - 2
        while frame:
            number, edges = self._arrival(ends[frame - 1], junction), [frame]
            for state in range(self._lasts[number] - 1, self._slots[number] - 1, -1):
                frame -= 1
                while not moved[frame, state]:
                    frame -= 1
                edges.append(frame)
            path.append((self._chains[number], edges[::-1]))
            junction = self._chains[number].source
        return path[::-1]
