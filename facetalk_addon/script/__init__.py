"""Text to Script."""
