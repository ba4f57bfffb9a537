"""Performance to a character's controls."""
