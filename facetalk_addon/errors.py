"""The exceptions and the warning that FaceTalk raises."""


class FaceTalkError(Exception):
    """The root of every error that FaceTalk raises on purpose."""


class InputError(FaceTalkError):
    """The input is at fault. The message names the cause and the remedy."""


class FaceTalkWarning(UserWarning):
    """The work went on, but the result may not be what the user meant."""
