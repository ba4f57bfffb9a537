"""SSML's <say-as> tag."""

import re
from collections.abc import Mapping

from ..normalization import english


def reword(text: str, attributes: Mapping[str, str], language: str) -> str:
    """Rewrite the text of a <say-as> so that the usual reading rules say it as the tag asks."""
    kind = attributes.get("interpret-as", attributes.get("type", "")).lower()
    if kind in ("characters", "spell-out", "verbatim", "letters", "digits", "telephone"):
        letters = " ".join(letter.upper() for letter in text if letter.isalnum())
        return letters.replace("A", "eigh") if language == "en" else letters  # Not the article.
    digits = re.fullmatch(r"\d{1,15}", text)
    if kind in ("cardinal", "number") and digits and language in ("en", "de"):
        return f"{int(text):,}".replace(",", "," if language == "en" else ".")  # So not a year.
    if language != "en":
        return text
    if kind == "ordinal" and digits:
        return english.ordinal(text)
    numbers = re.findall(r"\d{1,4}", text)
    order = attributes.get("format") or ("ymd" if re.match(r"\d{4}", text) else "mdy")
    if kind == "date" and len(numbers) == len(order):
        date = dict(zip(order, numbers, strict=True))
        if 1 <= int(date.get("m", 0)) <= 12:
            return english.date(date.get("y"), int(date["m"]), date.get("d"))
    return text
