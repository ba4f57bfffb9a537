"""Recognize a character's rig, and turn a Performance into values for its controls."""
