"""Normalize and compare language tags."""

_SAME = {"cmn": "zh", "zh-hk": "yue", "nb": "no"}


def normalize_tag(tag: str) -> str:
    """Return a tag such as en_US as en-us."""
    return tag.lower().replace("_", "-")


def closeness(spoken: str, wanted: str) -> int:
    """Return 2 for the very dialect that is wanted, 1 for the same language, and 0 for another."""
    return 0 if _language(spoken) != _language(wanted) else 1 + (spoken == wanted)


def _language(tag: str) -> str:
    base = tag.partition("-")[0]
    return _SAME.get(tag) or _SAME.get(base, base)
