"""Choose one drawn mouth for each frame: true to the sound, and none shown too briefly."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..motion.performance import Performance
from .conventions.standards.mouth_charts import CHARTS

MOUTHS = {f"{chart}_{shape}": "Lips" for chart, table in CHARTS.items() for shape in table.visemes}
# What is drawn in place of a mouth that the character lacks: the first of these that it has.
_STAND_INS = {
    "rhubarb": "A:XB B:CAX C:BDE D:CEB E:FCD F:EBC G:BAX H:CBD X:AB",
    "blair": "AI:E,O,etc E:etc,AI O:U,AI U:WQ,O,etc etc:E,rest,MBP L:E,etc,AI WQ:U,O,etc "
    "MBP:rest,etc FV:etc,MBP,rest rest:MBP,etc",
}
CHANGE_S = 0.012  # A change must gain this much time of the right shape, or it would only flicker.
CONTACT_WORTH = {"pp": 8, "ff": 3}  # A missed closure is the fault that every viewer sees.
VOWEL_WORTH = 1.35  # Consonants share a drawing, and together they would crowd the vowels out.
REST_WORTH = 0.7
_VOWELS = ("aa", "ae", "eh", "uh", "oh", "oo", "ww")


def choose_mouths(performance: Performance, drawn: Sequence[str], hold: int) -> list[str]:
    """Return the mouth to show on each frame, each for at least `hold` frames.

    `drawn` are the MOUTHS that the character has. A line begins and ends with the resting one.
    """
    if performance.cues:
        return _mouths_from_cues(performance, drawn)
    weights = performance.sampled(performance.visemes)
    chart = drawn[0].partition("_")[0]
    scores = np.zeros((performance.frame_count, len(drawn)))
    rest = 0
    for shape, visemes in CHARTS[chart].visemes.items():
        column = _column(chart, shape, drawn)
        for name in visemes.split():
            worth = VOWEL_WORTH if name in _VOWELS else 1
            scores[:, column] += worth * weights[name] ** (2 if name in CONTACT_WORTH else 1)
            scores[:, column] += CONTACT_WORTH.get(name, 0) * (weights[name] > 0.99)
        if not visemes:
            rest = column
            scores[:, column] += REST_WORTH * np.maximum(1 - sum(weights.values()), 0)
    # It is at rest before the line and after, so those frames count toward the hold.
    around = np.where(np.arange(len(drawn)) == rest, 0, -1e9) * np.ones((hold, 1))
    padded = np.r_[around, scores[1:-1], around]
    path = best_path(padded, hold, CHANGE_S * performance.fps)
    return [drawn[column] for column in path[hold - 1 : len(path) - hold + 1]]


def _mouths_from_cues(performance: Performance, drawn: Sequence[str]) -> list[str]:
    """Return each frame's mouth as another tool chose it, however briefly it shows."""
    times, names = zip(*performance.cues, strict=True)
    firsts = np.floor(np.multiply(times, performance.fps) + 0.5)
    showing = np.searchsorted(firsts, np.arange(performance.frame_count), "right") - 1
    own = {name: nearest_drawn(name, drawn) for name in set(names)}
    return [own[names[index]] for index in showing]


def nearest_drawn(mouth: str, drawn: Sequence[str]) -> str:
    """Return the mouth in `drawn` that is most like the given one, which may be of either chart."""
    theirs, _, shape = mouth.partition("_")
    chart = drawn[0].partition("_")[0]
    if theirs != chart:
        typical = CHARTS[theirs].visemes[shape].split()[:1]
        table = ((name, visemes.split()) for name, visemes in CHARTS[chart].visemes.items())
        shape = next(name for name, own in table if set(typical) & set(own) or typical == own)
    return drawn[_column(chart, shape, drawn)]


def best_path(scores: Floats, hold: int, cost: float) -> Ints:
    """Return the best-scoring column for each row, in runs of `hold` or more that each `cost`."""
    count, columns = scores.shape
    sums = np.r_[np.zeros((1, columns)), np.cumsum(np.maximum(scores, -1e6), axis=0)]
    best = np.full((count + 1, columns), -np.inf)  # Up to each row, with the last hold complete.
    best[0] = 0
    begins = np.zeros((count + 1, columns), bool)
    for end in range(hold, count + 1):
        stayed = best[end - 1] + sums[end] - sums[end - 1]
        changed = best[end - hold].max() - cost + sums[end] - sums[end - hold]
        best[end], begins[end] = np.maximum(stayed, changed), changed > stayed
    path, end, column = np.zeros(count, int), count, int(best[count].argmax())
    while end > 0:
        is_new = begins[end, column]
        start = end - (hold if is_new else 1)
        path[start:end], end = column, start
        column = int(best[end].argmax()) if is_new else column
    return path


def _column(chart: str, shape: str, drawn: Sequence[str]) -> int:
    """Return the index in `drawn` of a mouth, or of its first stand-in that is there."""
    others = dict(pair.split(":") for pair in _STAND_INS[chart].split())[shape]
    wanted = (shape, *(others if chart == "rhubarb" else others.split(",")))
    return next((drawn.index(f"{chart}_{x}") for x in wanted if f"{chart}_{x}" in drawn), 0)
