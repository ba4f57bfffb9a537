"""Render videos and contact sheets, with a camera and lights."""
