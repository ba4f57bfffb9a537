"""Recordings, as people bring them."""
