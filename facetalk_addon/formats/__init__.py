"""Readers and writers of file formats. `registry.py` lists those that hold a line."""
