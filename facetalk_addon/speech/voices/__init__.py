"""Text to speech, with a folder for each voice engine."""
