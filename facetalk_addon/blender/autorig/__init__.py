"""Rig a head that has no rig, or give a rigged one the shapes that it lacks."""
