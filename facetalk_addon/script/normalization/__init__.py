"""Text normalization: rewrite numbers, money, times and abbreviations as people say them.

Plain numbers stay digits: a voice reads those well in every language.
"""

from collections.abc import Sequence
from functools import cache

from . import english, german, other_languages
from .rule import Rule


@cache
def rules_for(base_language: str) -> Sequence[Rule]:
    """Return a language's rules, in the order in which they are tried."""
    if base_language == "en":
        return english.rules()
    return german.rules() if base_language == "de" else other_languages.rules(base_language)
