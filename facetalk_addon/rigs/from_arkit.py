"""Convert ARKit weights to muscle contractions, by inverting the table in `to_arkit.py`."""

import numpy as np

from ..arrays import Floats
from ..motion.channels import JAW, PART_OF, SEAL, SPREAD, TUCK
from ..motion.performance import Channels
from . import to_arkit

NEARLY_SHUT = 0.02  # With the jaw less open, mouthClose says little, and mouthPress tells.
FULLY_SEALED = 0.97
# Most shapes depend on these as well as on their own muscle, so these are found first.
_FIRST = (JAW, TUCK, SPREAD, "blink_left", "blink_right", "levator_nasi_left", "levator_nasi_right")


def contractions(shapes: Channels, length: int) -> Channels:
    """Return the contractions that give these ARKit weights. A missing shape is at rest."""
    still = np.zeros(length)
    jaw, close = shapes.get("jawOpen", still), shapes.get("mouthClose", still)
    press = (shapes.get("mouthPressLeft", still) + shapes.get("mouthPressRight", still)) / 2
    pressed = NEARLY_SHUT**2 * np.minimum(press / to_arkit.TERMS["mouthPressLeft"][0].gain, 1)
    seal = (close * jaw + pressed) / (jaw**2 + NEARLY_SHUT**2)
    found = {SEAL: np.where(seal > FULLY_SEALED, 1, seal)}
    for name in (name for name in dict.fromkeys((*_FIRST, *PART_OF)) if name != SEAL):
        own = [shape for shape in shapes if shape in to_arkit.TERMS and _main_muscle(shape) == name]
        found[name] = _solve_muscle(name, {shape: shapes[shape] for shape in own}, found, still)
    return found


def _main_muscle(shape: str) -> str:
    return SEAL if shape == "mouthClose" else to_arkit.TERMS[shape][0].of[0]


def _solve_muscle(name: str, shapes: Channels, known: Channels, still: Floats) -> Floats:
    """Solve for one muscle by least squares. With the others known, its shapes are linear in it."""
    above, below = still.copy(), still + 1e-4
    for shape, values in shapes.items():
        relaxed, full = (to_arkit.weight(shape, known | {name: still + x}, still) for x in (0, 1))
        above += (full - relaxed) * (values - relaxed)
        below += (full - relaxed) ** 2
    solved = np.clip(above / (below - 1e-4 * (below > 0.01)), 0, 1)
    # While another muscle cancels this one, its shapes say nothing of it.
    seen = np.flatnonzero(below > 0.003)
    return np.interp(np.arange(len(still)), seen, solved[seen]) if len(seen) else still
