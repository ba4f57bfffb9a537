"""The panel that shows and corrects a character's mapping."""
