"""The likeliest path through a network (Viterbi), in time and memory linear in the recording.

Only the words near the best guess so far are searched, and old frames are settled as it goes.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints
from ....runtime.progress import Progress, no_progress
from . import acoustic_model
from .acoustic_model import SILENCE, STATES
from .graph import SearchGraph
from .search_frames import SearchFrames

BLOCK = 200  # Frames between two moves of the window.
BEHIND, AHEAD = 20, 50  # The window, in words.
UNSETTLED_BLOCKS = 15
BACKGROUND_COST = 3.0  # A faint frame may be a pause, whatever it sounds like.
NOISE_COST = 1.0  # Nats a frame, against plain silence.
MISPLACED_COST = 6.0  # For a phone far from any voice; and for silence in the midst of one.
SINGABLE = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW L M N NG R".split()
UNSINGABLE_COST = 10.0
IMPOSSIBLE = -1e9


@dataclass(frozen=True, eq=False)
class ViterbiPath:
    """For each frame: its node, and how much better that fits it than the best of any phone."""

    nodes: Ints
    is_onset: Ints
    fit: Floats


@dataclass(frozen=True, eq=False)
class _Block:
    low: int
    totals: Floats  # By frame, state and node. Row 0 is the frame before the block.
    fits: Floats


def best_path(
    network: SearchGraph, frames: SearchFrames, other_cost: float, progress: Progress = no_progress
) -> ViterbiPath:
    """Return the likeliest path. Each frame of speech outside the transcript pays `other_cost`."""
    blocks: list[_Block] = []
    steps: list[tuple[int, bool, float]] = []
    for start in range(0, len(frames.features), BLOCK):
        progress(start / len(frames.features), "Listening")
        part = slice(start, start + BLOCK)
        blocks.append(_advance(network, frames, part, other_cost, blocks[-1] if blocks else None))
        if len(blocks) == 2 * UNSETTLED_BLOCKS:
            steps += _backtrace(network, blocks, 0)[: UNSETTLED_BLOCKS * BLOCK]
            del blocks[:UNSETTLED_BLOCKS]
    low, width = blocks[-1].low, blocks[-1].totals.shape[2]
    steps += _backtrace(network, blocks, network.closing[low : low + width])
    return ViterbiPath(*map(np.array, zip(*steps, strict=True)))


def _advance(
    network: SearchGraph, frames: SearchFrames, part: slice, other_cost: float, last: _Block | None
) -> _Block:
    """Run the forward pass over a block of frames, in a window of words around the best so far."""
    word = network.word[last.low + last.totals[-1].max(axis=0).argmax()] if last else BEHIND
    low, high = map(int, np.searchsorted(network.word, (word - BEHIND, word + AHEAD)))
    fits = _frame_scores(network.senones[:, low:high], frames, part, other_cost)
    totals = np.full((len(fits) + 1, STATES, high - low), IMPOSSIBLE, np.float32)
    if last:
        old = last.totals[-1]
        shared = slice(max(low, last.low), min(high, last.low + old.shape[1]))
        kept = old[:, shared.start - last.low : shared.stop - last.low]
        totals[0, :, shared.start - low : shared.stop - low] = kept - kept.max()
    else:
        totals[0, 0] = np.maximum(network.opening[low:high], IMPOSSIBLE)

    edges = slice(network.first[low], network.first[high])
    source, starts = network.source[edges] - low, network.first[low:high] - edges.start
    inside = (source >= 0) & (source < high - low)
    source, weight = source * inside, np.where(inside, network.weight[edges], IMPOSSIBLE)
    gains = fits + network.staying[:, low:high]
    for before, now, gain in zip(totals, totals[1:], gains, strict=False):
        np.maximum(before[0], np.maximum.reduceat(before[-1][source] + weight, starts), out=now[0])
        np.maximum(before[1:], before[:-1], out=now[1:])
        now += gain
    return _Block(low, totals, fits)


def _frame_scores(senones: Ints, frames: SearchFrames, part: slice, other_cost: float) -> Floats:
    """Return the log likelihood by frame, state and node, less that of the best phone of all."""
    model = acoustic_model.load_model()
    needed = np.union1d(model.plain, senones[senones >= 0])
    scores = model.scores(frames.features[part], needed)
    plain = scores[np.searchsorted(needed, model.plain)].max(axis=1)
    held = frames.is_held[part]
    silence, noise = model.phones[SILENCE], model.phones["+NSN+"]
    quiet = np.maximum(plain[silence], plain[noise] - NOISE_COST)
    quiet -= MISPLACED_COST * frames.is_full[part] + UNSINGABLE_COST * held
    best = plain.max(axis=0)
    quiet = np.where(frames.is_faint[part], np.maximum(quiet, best - BACKGROUND_COST), quiet)
    if held.any():
        singable = [model.phones[name] for name in SINGABLE]
        scores[np.ix_(~np.isin(model.owner[needed], singable), held)] -= UNSINGABLE_COST
    speech = np.delete(plain, [silence, noise, model.phones["+SPN+"]], axis=0).max(axis=0)
    penalty = MISPLACED_COST * frames.is_far[part].astype(np.float32)
    # OTHER and QUIET are -2 and -1, and so find these last two rows.
    table = np.vstack([scores - penalty, speech - other_cost - penalty, quiet]) - best
    rows = np.where(senones < 0, senones, np.searchsorted(needed, senones))
    return np.ascontiguousarray(table.T)[:, rows]


def _backtrace(
    network: SearchGraph, blocks: list[_Block], closing: Floats | float
) -> list[tuple[int, bool, float]]:
    """Return for each frame its node, whether the node is entered there, and its fit."""
    final = blocks[-1].totals[-1] + closing
    state, node = divmod(int(final.argmax()), final.shape[1])
    node += blocks[-1].low
    steps = []
    for block in reversed(blocks):
        width = block.totals.shape[2]
        for before, fits in zip(block.totals[-2::-1], block.fits[::-1], strict=True):
            here, at = node, node - block.low
            fit, is_onset = fits[state, at], False
            if state:
                state -= int(before[state - 1, at] > before[state, at])
            else:
                best = before[0, at]
                for edge in range(network.first[here], network.first[here + 1]):
                    source = network.source[edge] - block.low
                    if 0 <= source < width and before[-1, source] + network.weight[edge] > best:
                        best = before[-1, source] + network.weight[edge]
                        state, node, is_onset = STATES - 1, source + block.low, True
            steps.append((here, is_onset, fit))
    return steps[::-1]
