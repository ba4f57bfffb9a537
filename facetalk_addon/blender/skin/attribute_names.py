"""The names of the skin's attributes and node inputs. Users' files hold these: rename none."""

from ...face.skin import muscle_drives
from ...motion.channels import CONTRACTIONS, TONGUE_OUT, TONGUE_UP

TONGUE = (TONGUE_UP, TONGUE_OUT)
DRIVES = (*(c.name for c in CONTRACTIONS if c.name not in TONGUE), *muscle_drives.LOOKS)
SETTINGS = {name: f"skin_{name}" for name in ("stiffness", "damping", "age", "wrinkles")}
MOST_STRENGTH = 2.0

# Attributes of the flesh.
REST, MOVE, ON_JAW, SWELL = "rest", "move", "on_jaw", "swell"
HOLD, AREA, SIGNATURE = "hold", "rest_area", "signature"
WEIGHT, LENGTH = "spring_weight", "spring_length"
RIM, OPENING, UPPER, LOWER = "rim", "opening", "rim_upper", "rim_lower"
SHARE, SHUT = "rim_share", "rim_shut"
HINGE, CENTRE, SIZE = "hinge", "solid_centre", "solid_size"  # Point n holds solid n.
# Of what hangs on it.
PARTICLES = tuple(f"facetalk_particle_{n}" for n in range(12))
WEIGHTS = tuple(f"facetalk_weight_{n}" for n in range(12))
CARRIED, PIVOT = "facetalk_on_jaw", "facetalk_pivot"
# Of the muscles, and of a bake.
IS_RING, CHECK = "is_ring", "check"


def pull(drive: str) -> str:
    """Return the name of the attribute that holds a drive's displacement at full contraction."""
    return f"pull_{drive}"


def label(name: str) -> str:
    return name.replace("_", " ").title()


def check_weight(name: str) -> float:
    """Return an input's weight in the checksum of a baked frame. No two inputs weigh the same."""
    return 1 + ((*DRIVES, "stiffness", "age").index(name) * 0.618034) % 1
