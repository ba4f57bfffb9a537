"""Build the search graph of phones, whose paths are all the readings of a transcript.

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
TRIMMED_SHARE = 0.5  # The share of that cost for words that are cut from the recording's ends.
FREE_PHONE_COST = 9.0
CLOSURE_DISCOUNT = 5.0  # Lips that fail to shut are noticed sooner than lips that shut too often.

Edge = tuple[int, float]  # From which node, at what cost.


@dataclass(frozen=True, eq=False)
class SearchGraph:
    """Phones in the transcript's order. The edges into node n are `first[n]:first[n + 1]`."""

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
        """Add a node and return its number. `names` are the phone and its two neighbours."""
        numbers = (self.model.phones[name] for name in names or (SILENCE,) * 3)
        self.sounds.append(sound)
        self.rows.append((word, place, *numbers))
        self.edges.append(list(edges))
        return len(self.sounds) - 1

    def build(self, opening: Floats, closing: Floats, *, in_context: bool = True) -> SearchGraph:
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


def transcript_graph(
    words: Sequence[Sequence[Pronunciation]], acoustic_scale: float
) -> SearchGraph:
    """Return the graph of words with these pronunciations. Each must have at least one."""
    graph, other_cost = _Builder(), acoustic_scale * OTHER_COST
    unsaid = [acoustic_scale * (UNSAID_COST + PER_UNSAID_PHONE * len(word[0])) for word in words]
    ends: dict[tuple[str, str], list[int]] = {}  # The last word's final nodes, by their join.
    skipping: list[Edge] = []
    finals: list[int] = []
    for index in range(len(words) + 1):
        quiet, other = len(graph.sounds), len(graph.sounds) + 1
        said = [node for (_, right), nodes in ends.items() if right == SILENCE for node in nodes]
        graph.add(QUIET, index, [(other, 0), *((node, PAUSE_COST) for node in said), *skipping])
        entering = [*((node, 0.0) for node in (quiet, *said)), *skipping[:1], *skipping[2:]]
        graph.add(OTHER, index, [*((n, c + other_cost) for n, c in entering), *skipping[1:2]])
        finals += [quiet, other, *said]
        if index == len(words):
            break
        skipping = [(node, unsaid[index]) for node in (quiet, other, *said)]
        following = words[index + 1] if index + 1 < len(words) else ()
        rights = list(dict.fromkeys([SILENCE, *(phones[0].models[0] for phones in following)]))
        before, ends = ends, {}
        for phones in words[index]:
            lefts = {left: n for (left, right), n in before.items() if right == phones[0].models[0]}
            entries = {**lefts, SILENCE: [quiet, other]}
            for right, nodes in _add_pronunciation(graph, index, phones, entries, rights).items():
                ends.setdefault((phones[-1].models[0], right), []).extend(nodes)

    word = np.array([row[0] for row in graph.rows])
    passed = TRIMMED_SHARE * np.cumsum([0, *unsaid])
    silence = graph.model.phones[SILENCE]
    is_other = np.array([sound == OTHER for sound in graph.sounds])
    opens = np.array([row[3] == silence for row in graph.rows])
    opening = np.where(opens, -passed[word] - other_cost * is_other, -np.inf)
    # A recording may be cut off anywhere, but is likelier to end between words.
    closing = passed[word] - passed[-1]
    is_sound = np.array([isinstance(sound, ModelPhone) for sound in graph.sounds])
    whole = [node for node in finals if is_sound[node]]
    closing[whole] = passed[word[whole] + 1] - passed[-1]
    return graph.build(opening, closing)


def _add_pronunciation(
    graph: _Builder,
    word: int,
    phones: Pronunciation,
    entries: dict[str, list[int]],
    rights: Sequence[str],
) -> dict[str, list[int]]:
    """Add a pronunciation's nodes, and return its final ones by the phone that follows them.

    Its first phone gets a node for each phone that may precede it, and likewise its last.
    """
    added: dict[str, list[int]] = {}
    for index, sound in enumerate(phones):
        is_last = index == len(phones) - 1
        place = (LAST if is_last else INSIDE) if index else (ALONE if is_last else FIRST)
        added = {
            right: [
                graph.add(sound, word, ((node, 0) for node in nodes), place, name, left, right)
                for left, nodes in entries.items()
                for name in sound.models
            ]
            for right in (rights if is_last else [phones[index + 1].models[0]])
        }
        entries = {sound.models[0]: next(iter(added.values()))}
    return added


def phone_loop_graph() -> SearchGraph:
    """Return the graph in which any phone may follow any other."""
    graph = _Builder()
    everything = range(len(IPA) + 1)
    graph.add(QUIET, 0, ((node, PAUSE_COST) for node in everything))
    for name, letters in IPA.items():
        cost = FREE_PHONE_COST - (CLOSURE_DISCOUNT if letters in "pbm" else 0)
        edges = ((node, cost) for node in everything)
        graph.add(ModelPhone((name,), letters), 0, edges, INSIDE, name, SILENCE, SILENCE)
    return graph.build(np.zeros(len(everything)), np.zeros(len(everything)), in_context=False)
