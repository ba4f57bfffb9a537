"""Cameras, crops, rasterizing and other tools for working with the photos."""
