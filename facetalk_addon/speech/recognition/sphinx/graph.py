"""Every way that a recording might say a transcript, as a network of phones.

Between two words there may be silence, and speech that the transcript lacks. A word may be left
unsaid. Costs are in nats.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints
from . import acoustic_model
from .acoustic_model import ALONE, FIRST, INSIDE, LAST, SILENCE
from .lexicon import IPA, ModelPhone, Pronunciation

QUIET, OTHER = -1, -2  # In place of a senone: silence or noise; and any speech at all.
PAUSE_COST = 6.0
OTHER_COST = 40.0
UNSAID_COST, PER_UNSAID_PHONE = 25.0, 4.0
TRIMMED_SHARE = 0.5  # Of that, for the words that a trim has cut from either end.
FREE_PHONE_COST = 9.0
CLOSURE_DISCOUNT = 5.0  # Lips that fail to shut are noticed sooner than lips that shut too often.

Edge = tuple[int, float]  # From which node, at what cost.


@dataclass(frozen=True, eq=False)
class SearchGraph:
    """Nodes are in the transcript's order. The edges into node n are `first[n]:first[n + 1]`."""

    sounds: list[ModelPhone | int]  # Or QUIET, or OTHER.
    word: Ints  # Each node's word, or the one that follows its gap.
    senones: Ints  # A row for each state.
    staying: Floats
    first: Ints
    source: Ints
    weight: Floats
    opening: Floats  # The log probability of starting on each node, and of ending on it.
    closing: Floats


class _Builder:
    def __init__(self) -> None:
        self.model = acoustic_model.load_model()
        self.sounds: list[ModelPhone | int] = []
        self.rows: list[tuple[int, ...]] = []
        self.edges: list[list[Edge]] = []

    def add(
        self, sound: ModelPhone | int, word: int, edges: Iterable[Edge], place: int = 0, *names: str
    ) -> int:
        """`names` are the phone, the one before it and the one after it."""
        numbers = (self.model.phones[name] for name in names or (SILENCE,) * 3)
        self.sounds.append(sound)
        self.rows.append((word, place, *numbers))
        self.edges.append(list(edges))
        return len(self.sounds) - 1

    def built(self, opening: Floats, closing: Floats, *, in_context: bool = True) -> SearchGraph:
        word, place, phone, left, right = np.array(self.rows).T
        model = self.model
        senones = model.senones(place, phone, left, right) if in_context else model.plain[phone]
        for node, sound in enumerate(self.sounds):
            if isinstance(sound, int):
                senones[node] = sound
        is_gap = senones[:, :1] < 0
        # Every state is left once, so that cost moves to the edge. Each frame then pays to stay.
        passing = np.where(is_gap, 0, model.leaving[phone] - model.staying[phone]).sum(axis=1)
        counts = [len(edges) for edges in self.edges]
        source, cost = np.array([edge for edges in self.edges for edge in edges]).T
        return SearchGraph(
            self.sounds,
            word,
            senones.T,
            np.where(is_gap, 0, model.staying[phone]).T.astype(np.float32),
            np.cumsum([0, *counts]),
            source.astype(int),
            (np.repeat(passing, counts) - cost).astype(np.float32),
            opening,
            closing,
        )


def transcript_graph(words: Sequence[Sequence[Pronunciation]], doubt: float = 1) -> SearchGraph:
    """Each word has at least one way. More `doubt` in the model means more trust in the words."""
    net = _Builder()
    unsaid = [doubt * (UNSAID_COST + PER_UNSAID_PHONE * len(ways[0])) for ways in words]
    ends: dict[tuple[str, str], list[int]] = {}  # The last word's final nodes, by their join.
    skipping: list[Edge] = []
    finals: list[int] = []
    for index in range(len(words) + 1):
        quiet, other = len(net.sounds), len(net.sounds) + 1
        said = [node for (_, right), nodes in ends.items() if right == SILENCE for node in nodes]
        net.add(QUIET, index, [(other, 0), *((node, PAUSE_COST) for node in said), *skipping])
        entering = [*((node, 0.0) for node in (quiet, *said)), *skipping[:1], *skipping[2:]]
        net.add(OTHER, index, [*((n, c + doubt * OTHER_COST) for n, c in entering), *skipping[1:2]])
        finals += [quiet, other, *said]
        if index == len(words):
            break
        skipping = [(node, unsaid[index]) for node in (quiet, other, *said)]
        following = words[index + 1] if index + 1 < len(words) else ()
        rights = list(dict.fromkeys([SILENCE, *(way[0].models[0] for way in following)]))
        before, ends = ends, {}
        for way in words[index]:
            lefts = {left: n for (left, right), n in before.items() if right == way[0].models[0]}
            entries = {**lefts, SILENCE: [quiet, other]}
            for right, nodes in _add_pronunciation(net, index, way, entries, rights).items():
                ends.setdefault((way[-1].models[0], right), []).extend(nodes)

    word = np.array([row[0] for row in net.rows])
    passed = TRIMMED_SHARE * np.cumsum([0, *unsaid])
    silence = net.model.phones[SILENCE]
    is_other = np.array([sound == OTHER for sound in net.sounds])
    opens = np.array([row[3] == silence for row in net.rows])
    opening = np.where(opens, -passed[word] - doubt * OTHER_COST * is_other, -np.inf)
    # A recording may be cut off anywhere, but is likelier to end between words.
    closing = passed[word] - passed[-1]
    is_sound = np.array([isinstance(sound, ModelPhone) for sound in net.sounds])
    whole = [node for node in finals if is_sound[node]]
    closing[whole] = passed[word[whole] + 1] - passed[-1]
    return net.built(opening, closing)


def _add_pronunciation(
    net: _Builder,
    word: int,
    way: Pronunciation,
    entries: dict[str, list[int]],
    rights: Sequence[str],
) -> dict[str, list[int]]:
    """A first phone has a node for each phone that may precede it; and so on for the last."""
    added: dict[str, list[int]] = {}
    for index, sound in enumerate(way):
        is_last = index == len(way) - 1
        place = ((INSIDE, LAST), (FIRST, ALONE))[index == 0][is_last]
        added = {
            right: [
                net.add(sound, word, ((node, 0) for node in nodes), place, name, left, right)
                for left, nodes in entries.items()
                for name in sound.models
            ]
            for right in (rights if is_last else [way[index + 1].models[0]])
        }
        entries = {sound.models[0]: next(iter(added.values()))}
    return added


def phone_loop_graph() -> SearchGraph:
    """Any phone may follow any other."""
    net = _Builder()
    everything = range(len(IPA) + 1)
    net.add(QUIET, 0, ((node, PAUSE_COST) for node in everything))
    for name, letters in IPA.items():
        cost = FREE_PHONE_COST - CLOSURE_DISCOUNT * (letters in "pbm")
        edges = ((node, cost) for node in everything)
        net.add(ModelPhone((name,), letters), 0, edges, INSIDE, name, SILENCE, SILENCE)
    return net.built(np.zeros(len(everything)), np.zeros(len(everything)), in_context=False)
