"""Utterance to Performance, and sparse curves fitted to it."""
