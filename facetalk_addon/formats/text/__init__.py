"""Decode text files, and read their numbers and rows."""
