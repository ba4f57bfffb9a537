"""The channels of a Performance. Their names are stored in users' files: never rename one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Channel:
    """One muscle's contraction, from 0 (relaxed) to 1 (full), with its part and its tooltip."""

    name: str
    part: str
    action: str


def _pair(name: str, part: str, action: str) -> tuple[Channel, ...]:
    return tuple(Channel(f"{name}_{side}", part, action.format(side)) for side in ("left", "right"))


# Muscles that speech uses evenly have one channel for both sides: half the curves to edit.
CONTRACTIONS = (
    Channel("jaw_open", "Jaw", "Drops the jaw"),
    Channel("orbicularis_oris", "Lips", "Rounds and narrows the lips, as in 'oo'"),
    Channel("orbicularis_oris_flare", "Lips", "Pushes the lips out and apart, as in 'sh'"),
    Channel("orbicularis_oris_seal", "Lips", "Shuts the lips, whatever else pulls on them"),
    Channel("orbicularis_oris_tuck", "Lips", "Lays the lower lip on the upper teeth, as in 'f'"),
    Channel("risorius", "Lips", "Spreads the lips, as in 'ee'"),
    Channel("levator_labii", "Lips", "Lifts the upper lip off the teeth"),
    Channel("depressor_labii", "Lips", "Draws the lower lip down off the teeth"),
    Channel("mentalis", "Lips", "Pushes the chin and lower lip up"),
    Channel("tongue_up", "Tongue", "Lifts the tongue's tip behind the upper teeth, as in 'l'"),
    Channel("tongue_out", "Tongue", "Puts the tongue's tip between the teeth, as in 'th'"),
    *_pair("zygomaticus", "Cheeks", "Lifts the {} corner of the mouth into a smile"),
    *_pair("depressor_anguli", "Cheeks", "Pulls the {} corner of the mouth down"),
    *_pair("buccinator", "Cheeks", "Dimples the {} cheek"),
    *_pair("levator_nasi", "Cheeks", "Wrinkles the {} side of the nose"),
    Channel("frontalis_inner", "Brows", "Raises the inner ends of the brows"),
    *_pair("frontalis_outer", "Brows", "Raises the {} brow's arch"),
    *_pair("corrugator", "Brows", "Draws the {} brow down into a frown"),
    *_pair("blink", "Lids", "Shuts the {} eye"),
    *_pair("orbicularis_oculi", "Lids", "Narrows the {} eye and lifts its cheek"),
    *_pair("levator_palpebrae", "Lids", "Opens the {} eye wide"),
)
PART_OF = {channel.name: channel.part for channel in CONTRACTIONS}

JAW = "jaw_open"
ROUND = "orbicularis_oris"
FLARE = "orbicularis_oris_flare"
SEAL = "orbicularis_oris_seal"
TUCK = "orbicularis_oris_tuck"
SPREAD = "risorius"
UPPER_LIP = "levator_labii"
LOWER_LIP = "depressor_labii"
TONGUE_UP = "tongue_up"
TONGUE_OUT = "tongue_out"

# Degrees, positive up and toward the character's left. Gaze counts from the line to the listener.
HEAD_PITCH, HEAD_YAW, HEAD_ROLL = HEAD = ("head_pitch", "head_yaw", "head_roll")
GAZE_PITCH, GAZE_YAW = GAZE = ("gaze_pitch", "gaze_yaw")


def both(**amounts: float) -> dict[str, float]:
    """Return a pose with each given amount on both the left and the right channel."""
    return {f"{name}_{side}": x for name, x in amounts.items() for side in ("left", "right")}
