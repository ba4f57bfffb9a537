"""The Lines panel: a character's lines, what can be done to each, and idling between them."""
