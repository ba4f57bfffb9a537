"""Convert stored lines of formats 1 and 2, which knew only FaceTalk's own head."""

from typing import Any

import numpy as np

from ...editing import key_arrays
from ...editing.edits import UNKNOWN
from ...motion.channels import PART_OF


def migrate_line(stored: dict[str, Any]) -> dict[str, Any]:
    """Return an old line in the current format. Defaults stand in for keys that it lacks."""
    return stored | {"curves": [_migrate_curve(name, *x) for name, x in stored["curves"].items()]}


def _migrate_curve(name: str, pose: float, packed: str) -> dict[str, Any]:
    """Convert a curve whose rows held frame, value, two handles' heights and interpolation."""
    path, _, index = name.rpartition("#")
    target = path.split('"')[1]
    group = PART_OF.get(target, "Eyes" if target.startswith("eye.") else "Head")
    frames, values, left = key_arrays.unpack(packed, 5).T[:3]
    slopes = (values - left) * 3 / np.diff(frames, prepend=frames[:1] - 1)
    baseline = np.c_[frames, values, slopes, np.full((len(frames), 2), UNKNOWN)]
    control = [path, int(index), group, ""]
    return {"control": control, "pose": pose, "origin": pose, "ledger": key_arrays.pack(baseline)}
