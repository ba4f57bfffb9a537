"""Pitch, loudness and accents."""
