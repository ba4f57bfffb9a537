"""Apple's 52 shapes, with the halves and wholes that some rigs have in their place."""

from ...convention import Convention, both_sides
from ...to_arkit import LOOKS, TERMS

_DRIVEN = [*TERMS, *LOOKS]
ARKIT = Convention(
    "ARKit",
    shapes={
        **{name: name for name in _DRIVEN},
        **{name[:-4]: name[:-4] for name in TERMS if name.endswith("Left")},
        **both_sides({"browInnerUp{Side}": "browInnerUp"}),
    },
)
