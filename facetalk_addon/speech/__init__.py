"""Script to Utterance: voices, pitch and loudness."""
