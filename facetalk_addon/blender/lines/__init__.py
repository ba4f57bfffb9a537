"""Speak, redo, move and remove lines: their keys, sound and markers together."""
