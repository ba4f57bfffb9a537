"""The list of a character's lines, and what can be done to each."""
