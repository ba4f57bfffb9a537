"""Moods and facial expressions."""
