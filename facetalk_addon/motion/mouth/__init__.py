"""Lips, jaw and tongue."""
