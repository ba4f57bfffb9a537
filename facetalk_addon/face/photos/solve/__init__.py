"""Solve for the cameras and the head's shape, given observations."""
