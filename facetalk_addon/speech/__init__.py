"""Script to Utterance."""
