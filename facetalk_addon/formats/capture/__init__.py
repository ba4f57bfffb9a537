"""Files of facial motion."""
