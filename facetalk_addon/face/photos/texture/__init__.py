"""Make the head's skin texture from the photos."""
