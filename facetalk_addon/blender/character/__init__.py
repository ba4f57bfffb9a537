"""Read a character's rig, and map a Performance's channels to its controls."""
