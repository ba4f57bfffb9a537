"""Mixamo's skeleton, which many other tools copy. It has no jaw."""

from ...convention import Convention, both_sides

MIXAMO = Convention(
    "Mixamo", bones={"Head": "head", "Neck": "neck", **both_sides({"{Side}Eye": "eye_{side}"})}
)
