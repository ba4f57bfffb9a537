"""Forced alignment and word recognition with PocketSphinx's English model."""
