"""Mixamo's skeleton, which many other tools copy. It has no jaw."""

from ..convention import Convention, sided

MIXAMO = Convention(
    "Mixamo", bones={"Head": "head", "Neck": "neck", **sided({"{Side}Eye": "eye_{side}"})}
)
