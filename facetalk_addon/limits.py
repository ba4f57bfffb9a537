"""How much FaceTalk takes. Each is well above real use, and is checked before memory is spent."""

import math

from .errors import InputError

LONGEST_S = 4 * 3600  # Of a recording, of any time in a file, and of a whole performance.
MOST_LETTERS = 200_000  # To be spoken: about three hours.
MOST_TEXT_BYTES = 64 << 20  # 20 minutes of Live Link Face at 60 rows a second.
MOST_XML_LETTERS = 8 << 20  # Its tree takes some thirty times as much memory.
DEEPEST_XML = 100
MOST_ITEMS = 500_000  # Lines, intervals or cues in a file: four hours of quick speech.


def check_time(seconds: float, where: str) -> float:
    """Return the seconds, or refuse them if negative or too long. `where` is such as "Line 3"."""
    if not math.isfinite(seconds) or seconds < 0:
        raise InputError(f"{where}: {seconds:g} s is no time. Give seconds from zero on.")
    if seconds > LONGEST_S:
        raise InputError(
            f"{where}: {seconds / 3600:,.1f} hours is too long; the most is {LONGEST_S // 3600}. "
            "Split it, and count its times from zero."
        )
    return seconds


def check_letters(count: int) -> None:
    if count > MOST_LETTERS:
        raise InputError(
            f"The text is too long: {count:,} characters, and the most is {MOST_LETTERS:,}. "
            "Split it into several lines."
        )
