"""What flesh is made of. The numpy and the node solver both take their constants from here.

Stiffnesses are multiples of that of the ligament which ties a particle to the bone.
"""

from dataclasses import dataclass

from ...errors import InputError

SHEAR = 0.25  # Against any move relative to a neighbour. It stands for the deeper layers.
STRETCH = 0.25  # Against lengthening.
STIFFEN = 0.75  # More, past the knee, where the collagen has straightened.
KNEE = 0.25  # Of the rest length.
SQUEEZE = 0.7  # Skin keeps at least this share of its distance from bone, teeth and eyes...
CUSHION_MM = 0.8  # ...or this much, if that is less.
MAX_SWELL = 0.6  # Of its thickness, as flesh thickens or thins to keep its volume.
GRIP = 8  # After the last contact, an opening shuts again by its drive to this power.
SLACKENING = 0.005  # The share of its stiffness that skin loses in a year.

LIMITS = {"stiffness": (0.5, 4.0), "damping": (0.1, 2.0), "age": (15.0, 90.0)}


@dataclass(frozen=True)
class Tissue:
    """The material settings of the skin that a user can change."""

    stiffness: float = 1.0
    damping: float = 0.5  # At 1, flesh settles without a wobble.
    age: float = 30.0

    def __post_init__(self) -> None:
        for name, (least, most) in LIMITS.items():
            value = getattr(self, name)
            if not isinstance(value, int | float) or not least <= round(value, 6) <= most:
                raise InputError(
                    f"The skin's {name} is {value!r}. Give a number from {least:g} to {most:g}."
                )

    @property
    def firmness(self) -> float:
        """The factor on every spring. Skin slackens with age."""
        return (self.stiffness * (1 - SLACKENING * (self.age - Tissue.age))) ** 0.5
