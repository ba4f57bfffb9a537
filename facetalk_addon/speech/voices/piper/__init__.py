"""Piper's neural voices: finding, fetching and running them."""
