"""The steps of `scripts/build_head.py`."""
