"""Text to speech: the voice engines, their table, and what they share."""
